"""The dialogs that the top bar opens."""

"""The drawing component. Python sends finished figures; the script in static/ sends gestures back."""

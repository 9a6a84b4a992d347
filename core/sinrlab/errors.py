"""The one error that users are meant to see."""


class InputError(ValueError):
    """Input that cannot be used. The message is plain text that names the cause.

    Parameters
    ----------
    message : one or two sentences for the user, as for any `ValueError`.
    """

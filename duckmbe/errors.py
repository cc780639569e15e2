"""The one exception that users are meant to read."""


class DuckmbeError(ValueError):
    """Bad input or an exhausted resource. The message names the cause and the fix."""

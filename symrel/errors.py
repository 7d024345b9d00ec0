"""The exceptions that symrel raises."""

__all__ = ["InputError", "SymrelError", "TooLargeError"]


class SymrelError(Exception):
    """Base of every error that symrel raises on purpose."""


class InputError(SymrelError, ValueError):
    """The input is wrong. The message is one line, and names the cause."""


class TooLargeError(SymrelError):
    """The work passes a limit.

    The message says what was too large, the limit, how to raise it and what to use instead.
    """

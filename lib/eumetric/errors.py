"""The two ways in which a calculation refuses to answer."""


class InputError(ValueError):
    """An argument or a table is unusable. The message says where, and what would be accepted."""


class ConvergenceError(RuntimeError):
    """A solver could not meet its target."""

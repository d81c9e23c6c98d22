"""The multiplier that turns a standard error into a confidence interval."""

from scipy.special import stdtrit

from eumetric import checks
from eumetric.errors import InputError


def student_t(level: float, degrees_of_freedom: int) -> float:
    """The number of standard errors on each side of an estimate, at a level such as 0.95."""
    level = checks.proportion("level", level)
    if level in (0, 1):
        raise InputError(f"level must be between 0 and 1, such as 0.95; got {level:g}")
    return float(stdtrit(degrees_of_freedom, (1 + level) / 2))

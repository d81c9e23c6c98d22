"""The Ricker and Beverton-Holt curves. Their parameters broadcast."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import lambertw

from eumetric._core import checks
from eumetric._core.checks import Array

Parameter: TypeAlias = float | Array


@dataclass(frozen=True)
class Curve(ABC):
    """Recruits from spawners: `alpha` per spawner when they are scarce, and fewer as they crowd."""

    alpha: Parameter
    beta: Parameter

    def __post_init__(self) -> None:
        given = {
            "alpha": checks.numbers("alpha", self.alpha, positive=True),
            "beta": checks.numbers("beta", self.beta, positive=True),
        }
        checks.common_shape(**given)
        for name, value in given.items():
            object.__setattr__(self, name, checks.frozen(value) if value.ndim else float(value))

    def recruits(self, spawners: ArrayLike) -> Array:
        """The recruits that these spawners produce."""
        spawners = self._checked("spawners", spawners)
        return self.alpha * spawners * np.exp(-self.crowding(self.beta * spawners))

    def equilibrium_spawners(self, spawners_per_recruit: ArrayLike = 1.0) -> Array:
        """The spawners at which the stock just replaces itself, or 0 if it dies out.

        For fish that spawn once, `spawners_per_recruit` is 1 minus the harvest rate.
        """
        gain = self.alpha * self._checked("spawners_per_recruit", spawners_per_recruit)
        return self._density_at_replacement(np.maximum(gain, 1)) / self.beta

    def equilibrium_recruits(self, spawners_per_recruit: ArrayLike = 1.0) -> Array:
        """The recruits at that equilibrium, or 0 if the stock dies out."""
        return self.recruits(self.equilibrium_spawners(spawners_per_recruit))

    @property
    @abstractmethod
    def umsy(self) -> Parameter:
        """The share of recruits to catch for the largest lasting catch; 0 if alpha is 1 or less."""

    @property
    @abstractmethod
    def smsy(self) -> Parameter:
        """The spawners that give the largest surplus, R - S; 0 if alpha is 1 or less."""

    @property
    def msy(self) -> Parameter:
        """That largest surplus: the maximum sustainable yield, in the unit of the recruits."""
        return self.umsy * self.recruits(self.smsy)

    @staticmethod
    @abstractmethod
    def crowding(density: Array) -> Array:
        """The instantaneous mortality of the young that is due to a density of beta * S."""

    @staticmethod
    @abstractmethod
    def _density_at_replacement(gain: Array) -> Array:
        """The beta * S at which crowding cancels this gain per generation."""

    def _checked(self, name: str, value: ArrayLike) -> Array:
        array = checks.numbers(name, value)
        checks.common_shape(
            alpha=np.asarray(self.alpha), beta=np.asarray(self.beta), **{name: array}
        )
        return array


@dataclass(frozen=True)
class Ricker(Curve):
    """R = alpha S exp(-beta S), a dome with its top at S = 1 / beta.

    `alpha` is in recruits per spawner (not its logarithm), and `beta` is per unit of spawners.
    `smsy`, `umsy` and `msy` take a recruit that is not caught to be one spawner, as for salmon.
    With `alpha` at or below 1 there is then no surplus, and all three are 0.
    """

    @property
    def umsy(self) -> Parameter:
        """The harvest rate for the largest lasting catch, 1 - W(e / alpha), by Lambert's W."""
        return np.where(self.alpha > 1, 1 - lambertw(np.e / self.alpha).real, 0.0)[()]

    @property
    def smsy(self) -> Parameter:
        """The spawners that give the largest surplus, umsy / beta."""
        return self.umsy / self.beta

    @staticmethod
    def crowding(density: Array) -> Array:
        """The instantaneous mortality of the young that is due to a density of beta * S."""
        return density

    @staticmethod
    def _density_at_replacement(gain: Array) -> Array:
        return np.log(gain)


@dataclass(frozen=True)
class BevertonHolt(Curve):
    """R = alpha S / (1 + beta S), which rises towards a ceiling of alpha / beta.

    The units, and the rules for `smsy`, `umsy` and `msy`, are those of `Ricker`. A curve written
    as R = 1 / (A1 + A2 / S) has alpha = 1 / A2 and beta = A1 / A2.
    """

    @property
    def umsy(self) -> Parameter:
        """The harvest rate for the largest lasting catch, 1 - 1 / sqrt(alpha)."""
        return 1 - 1 / np.sqrt(np.maximum(self.alpha, 1))

    @property
    def smsy(self) -> Parameter:
        """The spawners that give the largest surplus, (sqrt(alpha) - 1) / beta."""
        return (np.sqrt(np.maximum(self.alpha, 1)) - 1) / self.beta

    @staticmethod
    def crowding(density: Array) -> Array:
        """The instantaneous mortality of the young that is due to a density of beta * S."""
        return np.log1p(density)

    @staticmethod
    def _density_at_replacement(gain: Array) -> Array:
        return gain - 1

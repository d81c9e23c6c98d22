"""Grow and thin each cell of a catch until it would have reached the coast."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric import checks
from eumetric.bycatch.cells import Cells, split
from eumetric.bycatch.loading import check_catch
from eumetric.bycatch.maturity import shares_at_sea
from eumetric.bycatch.stock import MAX_GROWTH_MULTIPLIER, Stock
from eumetric.checks import Array
from eumetric.units import MONTHS_PER_YEAR

Values: TypeAlias = float | Array
# Draws are worked in blocks that fit the processor's cache, which also bounds the memory.
BLOCK_DRAWS = 512


class Draws(NamedTuple):
    """The inputs that may vary, each flattened to one entry a draw."""

    m_annual: Array
    stock_share: Array
    growth_multiplier: Array
    maturity_tilt: Array


@dataclass(frozen=True, eq=False)
class YieldLoss:
    """What a catch at sea cost one stock. Each number is an array if the inputs were arrays.

    `catch_fish` and `catch_kg` are the stock's part of the catch. `adult_equivalents` is how many
    of those fish would have reached the coast, and `loss_kg` what they would have weighed there.
    `ratio` is `loss_kg / catch_kg`. `mean_return_age` is the mean ocean age at which the caught
    fish were bound to return. If nothing was caught, every one of these is 0.
    """

    ratio: Values
    catch_kg: Values
    loss_kg: Values
    catch_fish: Values
    adult_equivalents: Values
    mean_return_age: Values
    _cells: Cells = field(repr=False)
    _draws: Draws = field(repr=False)
    _by_year: Array = field(repr=False)

    @property
    def net_loss_kg(self) -> Values:
        """The weight lost at the coast, less the weight taken at sea."""
        return self.loss_kg - self.catch_kg

    @cached_property
    def by_year(self) -> pd.DataFrame:
        """adult_equivalents and loss_kg by years_later, where 0 is the year of the catch.

        If the inputs were arrays, the column `draw` is a position in the flattened result.
        """
        adults, loss = self._by_year
        years = np.arange(len(adults))[:, None]
        return self._frame({"years_later": years, "adult_equivalents": adults, "loss_kg": loss})

    @cached_property
    def cells(self) -> pd.DataFrame:
        """A row for each class with a catch and each age at which it could have returned.

        `raw_growth_monthly` comes from the two weights alone, and `growth_monthly` is the rate
        used. If the inputs were arrays, the rows are repeated for each `draw`, as in `by_year`.
        """
        cells, draws = self._cells, self._draws
        share, survival, gain = _fates(cells, draws)
        fish = cells.catch[:, None] * draws.stock_share * share
        sea_weight = cells.sea_weight_kg[:, None]
        columns = {
            "quarter": cells.quarter[:, None],
            "sex": cells.sex[:, None],
            "ocean_age": cells.ocean_age[:, None],
            "return_age": cells.return_age[..., None],
            "years_later": cells.years_later[..., None],
            "months": cells.months[..., None],
            "maturity_share": share,
            "sea_weight_kg": sea_weight,
            "raw_growth_monthly": cells.raw_growth_monthly[..., None],
            "growth_monthly": cells.growth_monthly[..., None] * draws.growth_multiplier,
            "survival": survival,
            "return_weight_kg": sea_weight * gain,
            "ratio": survival * gain,
            "catch_fish": fish,
            "catch_kg": fish * sea_weight,
            "adult_equivalents": fish * survival,
            "loss_kg": fish * survival * sea_weight * gain,
        }
        classes, ages = cells.possible.T.nonzero()
        return self._frame(
            {name: np.broadcast_to(v, share.shape)[ages, classes] for name, v in columns.items()}
        )

    def _frame(self, columns: dict[str, Array]) -> pd.DataFrame:
        """A tidy table from arrays that run over rows and draws."""
        if np.ndim(self.ratio):
            columns = {"draw": np.arange(np.size(self.ratio)), **columns}
        full = np.broadcast_arrays(*columns.values())
        return pd.DataFrame({name: v.T.ravel() for name, v in zip(columns, full, strict=True)})


def yield_loss(
    stock: Stock,
    catch: pd.DataFrame,
    m_annual: ArrayLike | None = None,
    stock_share: ArrayLike | None = None,
    growth_multiplier: ArrayLike | None = None,
    maturity_tilt: ArrayLike | None = None,
) -> YieldLoss:
    """The weight and number of fish that a catch at sea kept from the coast. Nothing is rounded.

    `catch` has the columns quarter, sex, ocean_age and catch (in fish), as from `read_catch`.
    A class that is left out counts as zero. The other arguments replace the stock's fields of
    the same names, and broadcast: pass arrays of random draws for a Monte Carlo in one call.
    """
    checks.instance("stock", stock, Stock)
    cells = split(stock, check_catch(catch))
    draws, shape = _draws(stock, m_annual, stock_share, growth_multiplier, maturity_tilt)
    by_year, total_age = _totals(cells, draws)
    fish, weight = cells.catch.sum(), cells.catch @ cells.sea_weight_kg
    adults, loss = by_year.sum(axis=1)

    def shaped(values: Array) -> Values:
        return values.reshape(shape) if shape else values.item()

    # The stock's share comes last, so that the ratio has a value even where that share is 0.
    return YieldLoss(
        ratio=shaped(loss / (weight or 1)),
        catch_kg=shaped(weight * draws.stock_share),
        loss_kg=shaped(loss * draws.stock_share),
        catch_fish=shaped(fish * draws.stock_share),
        adult_equivalents=shaped(adults * draws.stock_share),
        mean_return_age=shaped(total_age / (fish or 1)),
        _cells=cells,
        _draws=draws,
        _by_year=by_year * draws.stock_share,
    )


def _draws(stock: Stock, *given: ArrayLike | None) -> tuple[Draws, tuple[int, ...]]:
    m, share, growth, tilt = (
        getattr(stock, name) if value is None else value
        for name, value in zip(Draws._fields, given, strict=True)
    )
    arrays = Draws(
        checks.numbers("m_annual", m),
        checks.proportions("stock_share", share),
        checks.numbers("growth_multiplier", growth, maximum=MAX_GROWTH_MULTIPLIER),
        checks.numbers("maturity_tilt", tilt, minimum=-math.inf),
    )
    shape = checks.common_shape(**arrays._asdict())
    # flatten copies, so that the tables made later do not follow changes to the caller's arrays.
    return Draws(*(np.broadcast_to(array, shape).flatten() for array in arrays)), shape


def _fates(cells: Cells, draws: Draws) -> tuple[Array, Array, Array]:
    """Share of the class, survival and gain in weight, over ages, classes and draws."""
    share = shares_at_sea(
        cells.inshore_share[..., None],
        cells.return_age[..., None],
        draws.m_annual,
        draws.maturity_tilt,
    )
    survival = np.exp(-cells.months[..., None] / MONTHS_PER_YEAR * draws.m_annual)
    gain = np.exp((cells.growth_monthly * cells.months)[..., None] * draws.growth_multiplier)
    return share, survival, gain


def _totals(cells: Cells, draws: Draws) -> tuple[Array, Array]:
    """Adults and their weight by year and draw, and the caught fish's summed ages of return."""
    count = len(draws.m_annual)
    years = np.arange(cells.years_later[cells.possible].max(initial=0) + 1)
    fish_by_year = (cells.years_later == years[:, None, None]) * cells.catch
    kg_by_year = fish_by_year * cells.sea_weight_kg
    by_year, total_age = np.zeros((2, len(years), count)), np.zeros(count)
    for start in range(0, count, BLOCK_DRAWS):
        block = slice(start, start + BLOCK_DRAWS)
        share, survival, gain = _fates(cells, Draws(*(values[block] for values in draws)))
        arriving = share * survival
        by_year[0, :, block] = np.tensordot(fish_by_year, arriving)
        by_year[1, :, block] = np.tensordot(kg_by_year, arriving * gain)
        total_age[block] = np.tensordot(cells.return_age * cells.catch, share)
    return by_year, total_age

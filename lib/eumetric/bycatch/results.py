"""Run the model on a catch, and give its results as totals and tidy tables."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.fields import broadcastable
from eumetric._core.labels import tidy
from eumetric._core.numerics import blocks
from eumetric._core.records import columns
from eumetric.bycatch import model
from eumetric.bycatch.loading import check_catch
from eumetric.bycatch.records import SEXES, Stock, doubt_mortality

Values: TypeAlias = float | Array
MOST_DRAWS = 20_000_000
MOST_CELL_ROWS = 20_000_000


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
    _cells: model.Cells = field(repr=False)
    _draws: Draws = field(repr=False)
    _by_year: Array = field(repr=False)

    @property
    def net_loss_kg(self) -> Values:
        """The weight lost at the coast, less the weight taken at sea.

        This counts the bycatch as landed. If it was discarded, the loss is all of `loss_kg`.
        """
        return self.loss_kg - self.catch_kg

    @cached_property
    def by_year(self) -> pd.DataFrame:
        """adult_equivalents and loss_kg by years_later, where 0 is the year of the catch.

        If the inputs were arrays, the column `draw` is a position in the flattened result.
        """
        adults, loss = self._by_year
        years = {"years_later": np.arange(len(adults))}
        return self._table([years], {"adult_equivalents": adults, "loss_kg": loss})

    @cached_property
    def cells(self) -> pd.DataFrame:
        """A row for each class with a catch and each age at which it could have returned.

        `raw_growth_monthly` comes from the two weights alone, and `growth_monthly` is the rate
        used. If the inputs were arrays, the rows are repeated for each `draw`, as in `by_year`,
        up to 20 million in all.
        """
        cells, (m_annual, stock_share, multiplier, tilt) = self._cells, self._draws
        rows = cells.possible.sum() * len(m_annual)
        checks.within_limit("the number of cells x draws", rows, MOST_CELL_ROWS, "use fewer draws")
        share, survival, gain = model.fates(cells, m_annual, multiplier, tilt)
        fish = cells.catch * stock_share * share
        values = {
            "years_later": cells.years_later,
            "months": cells.dt,
            "maturity_share": share,
            "sea_weight_kg": cells.w_sea,
            "raw_growth_monthly": cells.raw_g,
            "growth_monthly": cells.g * multiplier,
            "survival": survival,
            "return_weight_kg": cells.w_sea * gain,
            "ratio": survival * gain,
            "catch_fish": fish,
            "catch_kg": fish * cells.w_sea,
            "adult_equivalents": fish * survival,
            "loss_kg": fish * survival * cells.w_sea * gain,
        }
        ages = {"return_age": cells.return_age.ravel()}
        return self._table([cells.classes, ages], values, cells.possible.T)

    def _table(
        self, axes: list[dict[str, Array]], values: dict[str, Array], keep: Array | None = None
    ) -> pd.DataFrame:
        """The arrays have draws as their last axis, and a table has them as its first."""
        draws = {"draw": np.arange(np.size(self.ratio))}
        table = tidy([draws, *axes], {name: array.T for name, array in values.items()}, keep)
        return table if np.ndim(self.ratio) else table.drop(columns="draw")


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
    the same names, and broadcast: pass arrays of up to 20 million random draws for a Monte Carlo
    in one call.
    """
    checks.instance("stock", stock, Stock)
    cells = model.split(stock, check_catch(catch))
    draws, shape = _draws(stock, m_annual, stock_share, growth_multiplier, maturity_tilt)
    by_year, total_age = _totals(cells, draws)
    fish, weight = cells.catch.sum(), (cells.catch * cells.w_sea).sum()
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


def maturity_schedule(stock: Stock, m_annual: float | None = None) -> pd.DataFrame:
    """The share of fish at sea that are bound to return at each ocean age (Major's Table 3).

    The columns are sex, earliest_return_age (the first age still open to the fish), return_age
    and share. `m_annual` is natural mortality per year, by default the stock's.
    """
    checks.instance("stock", stock, Stock)
    draws, _ = _draws(stock, m_annual, None, None, None)
    m = checks.number("m_annual", draws.m_annual.squeeze()) + draws.maturity_tilt
    rows = []
    for sex in SEXES:
        run = sorted((fish.ocean_age, fish.share) for fish in stock.inshore if fish.sex == sex)
        for first, (earliest, _) in enumerate(run):
            ages, p = map(np.array, zip(*run[first:], strict=True))
            if p.any():
                shares = model.maturity(p, m, ages)
                rows += [(sex, earliest, *pair) for pair in zip(ages, shares, strict=True)]
    return pd.DataFrame(rows, columns=["sex", "earliest_return_age", "return_age", "share"])


def _draws(stock: Stock, *values: ArrayLike | None) -> tuple[Draws, tuple[int, ...]]:
    given = {name: v for name, v in zip(Draws._fields, values, strict=True) if v is not None}
    arrays = dict(zip(given, broadcastable(columns(Stock), **given), strict=True))
    if "m_annual" in arrays:
        doubt_mortality(stock, arrays["m_annual"].max(initial=0))
    full = np.broadcast_arrays(*(arrays.get(name, getattr(stock, name)) for name in Draws._fields))
    checks.within_limit("the number of draws", full[0].size, MOST_DRAWS)
    # flatten copies, so that the tables made later do not follow changes to the caller's arrays.
    return Draws(*(array.flatten() for array in full)), full[0].shape


def _totals(cells: model.Cells, draws: Draws) -> tuple[Array, Array]:
    """Adults and their weight by year and draw, and the caught fish's summed ages of return."""
    m_annual, _, multiplier, tilt = draws
    years = np.arange(cells.years_later[cells.possible].max(initial=0) + 1)
    fish_by_year = (cells.years_later == years) * cells.catch
    kg_by_year = fish_by_year * cells.w_sea
    by_year, total_age = np.zeros((2, len(years), len(m_annual))), np.zeros(len(m_annual))
    over_cells = ([0, 1], [0, 1])
    for block in blocks(len(m_annual), cells.dt.size):
        share, survival, gain = model.fates(cells, m_annual[block], multiplier[block], tilt[block])
        arriving = share * survival
        by_year[0, :, block] = np.tensordot(fish_by_year, arriving, over_cells)
        by_year[1, :, block] = np.tensordot(kg_by_year, arriving * gain, over_cells)
        total_age[block] = np.tensordot(cells.return_age * cells.catch, share, over_cells)
    return by_year, total_age

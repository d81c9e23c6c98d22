"""The CRiSP Harvest manual, chapter 4: its two worked examples."""

from eumetric import coast
from eumetric._core.paths import PaperTables
from eumetric.replication.score import Paper, Rows

COHORT_COLUMNS = ("catch", "legal", "sublegal", "sublegal_share", "shakers")
SIDE = (
    r"t46_.*",  # Ceilings are rescaled before any fishing is done.
    r"t44_catch.*",  # The example's catches are products of its inputs.
    r"t44_(sublegal|sublegal_share|shakers)_s\d_a5",  # No fish is short at age 5, so these are 0.
    r"t44_sublegal_share",  # Shares add up to 1.
)

_TABLES = PaperTables("crisp-theory")
table = _TABLES.table


def compute() -> Rows:
    constants = _TABLES.constants()
    yield from _shakers(constants.example_shaker_mortality)
    yield from _ceilings(int(constants.scalar_decimals))


def _shakers(mortality: float) -> Rows:
    given = table("shaker_example")
    steps = coast.shaker_table(given.assign(vulnerable=1 - given.not_vulnerable), mortality)
    for row in steps.itertuples():
        cohort = f"s{row.stock}_a{row.age}"
        yield f"t44_weighted_run_{cohort}", row.stock_weight * row.run
        yield from ((f"t44_{name}_{cohort}", getattr(row, name)) for name in COHORT_COLUMNS)
    for stock, rows in steps.groupby("stock"):
        yield f"t44_catch_s{stock}", rows.catch.sum()
        yield f"t44_stock_weight_s{stock}", rows.stock_weight.iloc[0]
    yield from ((f"t44_{name}", steps[name].sum()) for name in COHORT_COLUMNS)
    yield "t44_encounter_rate", steps.sublegal.sum() / steps.legal.sum()
    yield "t44_encounters", steps.shakers.sum() / mortality


def _ceilings(decimals: int) -> Rows:
    given = table("ceiling_example").set_index("year")
    given = given.rename(columns=lambda name: name.removeprefix("model_").removesuffix("_catch"))
    base = given.dropna().eval("total = preterminal + terminal")
    levels = given.observed.drop(base.index)
    yield from ((f"t46_total_{year}", catch) for year, catch in base.total.items())
    yield from ((f"t46_mean_{name}", mean) for name, mean in base.mean().items())
    for year, scalar in zip(
        levels.index, coast.ceiling_scalars(levels, base.observed), strict=True
    ):
        yield f"t46_scalar_{year}", scalar
        # The table's caption multiplies the two numbers as they are printed.
        for phase in ("preterminal", "terminal", "total"):
            yield f"t46_ceiling_{phase}_{year}", round(base[phase].mean()) * round(scalar, decimals)


PAPER = Paper(
    title="CRiSP Harvest, chapter 4: the coastwide chinook model",
    chapter=5,
    claim=(
        "The manual prints no run of the model. Its one worked example of shakers tests that one "
        "step, to the printed digit and with nothing fitted. No printed number tests survival, "
        "maturation, production, non-retention, the meeting of a ceiling or the river. The "
        "evidence for the model is its match with the original program, to nine figures."
    ),
    headlines=(
        "t44_encounter_rate",
        "t44_shakers",
        "t46_scalar_1985",
        "t46_ceiling_total_1985",
    ),
    compute=compute,
    side="|".join(SIDE),
)

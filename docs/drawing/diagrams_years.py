"""A year of each model, drawn from a run of the library."""

import numpy as np
from diagrams_pen import ALIVE, CAUGHT, DIED, HOMING, SHAKEN, SPAWNING, Look, Sheet, through, whole
from numpy.typing import ArrayLike
from svg import BLUE, GREEN, INK, LAND, MUTED, SALMON, SALMON_TINT, SEA, SILVER, number

from eumetric import assessment, bycatch, catch, coast, crab, seasons, troll
from eumetric._core.checks import Array


def so_far(amounts: Array) -> Array:
    """Running totals along the first axis, from nothing."""
    return np.insert(np.cumsum(amounts, axis=0), 0, 0, axis=0)


def shade_season(sheet: Sheet, left: float, right: float, top: float, bottom: float) -> None:
    """The months in which a fleet fishes."""
    wide, tall = right - left, bottom - top
    sheet.add("rect", x=left, y=top, width=wide, height=tall, fill=SALMON_TINT, opacity=0.5)


def hundred(
    sheet: Sheet,
    x: Array,
    top: float,
    height: float,
    fates: list[tuple[Look, Array, str]],
    living: str = BLUE,
) -> None:
    """A stream of 100 animals, from each fate's share so far. Each is counted at its end."""
    middles = sheet.stream(x, top, [(look, height * share) for look, share, _ in fates], 11)
    counts = whole([100 * share[-1] for _, share, _ in fates])
    for (look, _, label), middle, count in zip(fates, middles, counts, strict=True):
        baseline = middle + 5 - 8.5 * label.count("\n")
        colour = living if look == ALIVE else look.ink
        sheet.text(x[-1] + 23, baseline, str(count), colour, "end", bold=True)
        sheet.text(x[-1] + 28, baseline, label, colour)


def troll_fates(stock: troll.Stock, group: troll.Group, t: Array) -> tuple[Array, Array]:
    """The share alive at each age `t`, and the shares dead so far: naturally, shaken and landed."""
    policy = troll.model.Policy(float(stock.fork_length_cm(28)), 0.1, stock.hooking("moderate"))
    hazards = troll.model.hazards(stock, group, policy, t)
    alive, steps = np.exp(hazards[:, 0].sum() - hazards.sum(axis=0)), np.diff(hazards)
    return alive, so_far((-np.diff(alive) * steps / steps.sum(axis=0)).T).T


def troll_year() -> Sheet:
    """Funk's fish in the calendar year in which they are called age 3."""
    sheet, stock = Sheet("troll_year", 560), troll.funk_1983()
    january, season = stock.new_year_age_months + 12, stock.seasons[1]
    legal = {g.name: float(g.growth.age(stock.fork_length_cm(28))) for g in stock.groups}

    def across(t: ArrayLike) -> Array:
        return 16 + 26 * (np.asarray(t) - january)

    def up(group: troll.Group, t: Array) -> Array:
        return 140 - 7.5 * (stock.total_length_in(group.growth.length(t)) - 28)

    sheet.heading("Funk's chinook at age 3")
    sheet.calendar(16, 328, 42)
    opens, closes = across([season.opens_months, season.closes_months])
    shade_season(sheet, opens, closes, 66, 548)
    sheet.text((opens + closes) / 2, 85, "Troll season", SALMON, "middle", bold=True)
    sheet.figure("boat", opens + 24, 116, 38, SALMON)

    sheet.line("M16 140H328", INK)
    sheet.text(16, 133, "28 in limit", bold=True)
    sheet.text(108, 161, "shakers", BLUE, italic=True)
    sheet.text(closes - 8, 131, "legal", BLUE, "end", italic=True)
    for group in stock.groups:
        last = min(stock.leaves_months(group), january + 12)
        t = np.array([january, min(legal[group.name], last), last])
        x, y = across(t), up(group, t)
        sheet.line(f"M{through(x[:2], y[:2])}", BLUE, 1.5, "4 3")
        if t[1] < last:
            sheet.line(f"M{through(x[1:], y[1:])}", BLUE, 2.5)
            sheet.dot(x[1], y[1], BLUE, 4.5)
        goes = last < january + 12
        if goes:
            sheet.arrow(f"M{through(x[2:], y[2:])}Q300 96 326 96", GREEN, 2.5)
        colour, level = (GREEN, 96) if goes else (BLUE, y[2])
        sheet.figure("fish", 360, level, 44, colour)
        sheet.text(390, level + 5, f"Group {group.name}", colour)
    sheet.text(closes - 8, 222, "length, as they grow", MUTED, "end", italic=True)

    for name, top, title in [(3, 286, "spawns this year"), (4, 440, "spawns next year")]:
        group = stock.group(name)
        leaves = stock.leaves_months(group)
        t = np.union1d(january + np.arange(49) / 4, [legal[group.name]])
        alive, (died, shaken, landed) = troll_fates(stock, group, t[t <= leaves])
        # Nothing more happens to fish that have gone home.
        alive, died, shaken, landed = (
            np.pad(share, (0, len(t) - len(share)), "edge")
            for share in (alive, died, shaken, landed)
        )
        goes = leaves < t[-1]
        fates = [(DIED, died, "die naturally"), (ALIVE, alive, "stay at sea")]
        fates += [(SHAKEN, shaken, "die as shakers"), (CAUGHT, landed, "landed")]
        if goes:
            fates[1] = (ALIVE, alive, "go to spawn")
        sheet.text(16, top - 16, f"Group {name} {title}", bold=True)
        hundred(sheet, across(t), top, 76, fates, GREEN if goes else BLUE)
        if goes:
            edge = top + 76 * died[-1]
            sheet.band(across([leaves, t[-1]]), edge, edge + 76 * alive[-1], SPAWNING)
        sheet.text(24, top + 43, "100 fish", bold=True)
    return sheet


def bycatch_year() -> Sheet:
    """What would have become of the males of ocean age 2 that were caught in February."""
    sheet, stock = Sheet("bycatch_year", 476), bycatch.major_1983()
    cells = bycatch.yield_loss(stock, bycatch.catch_1979()).cells
    cells = cells.query("quarter == 1 and sex == 'male' and ocean_age == 2")
    returning = (cells.maturity_share * cells.survival).to_numpy()
    top, height, coast_line = 150, 130, 336

    def across(months: ArrayLike) -> Array:
        return 16 + 112 * (np.asarray(months) + 1.5) / 12

    sheet.heading("Major's chinook, had the trawl missed them")
    sheet.calendar(16, 464, 42, [f"Ocean age {age}" for age in cells.return_age])
    sheet.box(16, 66, 448, coast_line - 66, SEA)
    sheet.box(16, coast_line, 448, 92, LAND)

    months = np.arange(cells.months.max() + 1)
    waits = np.minimum(months[:, None], cells.months.to_numpy())
    died = (1 - np.exp(-stock.m_annual / 12 * waits)) @ cells.maturity_share.to_numpy()
    x, surface = across(months), top + height * died
    lift = 12 * (months / months[-1]) ** 2
    sheet.band(x, top - lift, surface - lift, DIED)
    floor = top + height * (1 - so_far(returning))
    steps = through(np.repeat(across(cells.months), 2)[::-1], np.repeat(floor, 2)[-2:0:-1])
    sheet.area(f"M{through(x, surface)} {steps}H{number(x[0])}Z", ALIVE)

    *counts, dead = whole(100 * np.r_[returning, died[-1]])
    for cell, share, edge, count in zip(cells.itertuples(), returning, floor, counts, strict=False):
        point = sheet.branch(x[round(cell.months)], edge, height * share, coast_line + 10, SPAWNING)
        length = 31 * cell.return_weight_kg ** (1 / 3)
        sheet.figure("fish", point, coast_line + 34, length, GREEN)
        sheet.text(point, coast_line + 66, f"{count} return", GREEN, "middle", bold=True)
        sheet.text(point, coast_line + 83, f"at {cell.return_weight_kg:.1f} kg", INK, "middle")

    at_sea = cells.sea_weight_kg.iloc[0]
    sheet.arrow(f"M{number(x[0])} 80V{top - 7}", SALMON)
    sheet.text(38, 92, "Caught in February:", SALMON, bold=True)
    sheet.text(38, 109, f"100 males of {at_sea:.1f} kg", SALMON)
    sheet.figure("fish", 60, 128, 31 * at_sea ** (1 / 3), SALMON)
    sheet.text(x[-1] - 8, top + 12, f"{dead} die naturally", MUTED, "end", bold=True)
    sheet.text(60, top + 66, "stay at sea", INK, bold=True)
    sheet.text(134, coast_line - 29, "each run is\non 15 June", GREEN, "middle", italic=True)
    at_coast = 100 * returning @ cells.return_weight_kg
    total = f"{100 * at_sea:.0f} kg taken at sea would have been {at_coast:.0f} kg at the coast."
    sheet.text(240, 456, total, INK, "middle")
    return sheet


def crab_year() -> Sheet:
    """Reeves and Marasco's crabs of age 9 in 1977, and the wait for their young."""
    sheet, stock = Sheet("crab_year", 560), crab.reeves_1980()
    year, age = 1977, 9
    row, column = year - stock.first_year, age - stock.ages[0]
    potlifts, x = stock.potlifts[row], 16 + 26 * np.arange(13)

    sheet.heading(f"Reeves and Marasco's king crabs in {year}")
    sheet.calendar(16, 328, 42)
    fished = np.flatnonzero(potlifts)
    shade_season(sheet, x[fished[0]], x[fished[-1] + 1], 66, 276)
    sheet.text(276, 85, "Pot season", SALMON, "middle", bold=True)
    for month in fished:
        tall = 38 * potlifts[month] / potlifts.max()
        sheet.box(x[month] + 6, 132 - tall, 14, tall, SALMON)
    sheet.text(338, 114, "pot-lifts, month\nby month", SALMON, italic=True)
    mating = x[stock.mating.month - 1]
    sheet.box(mating, 66, 26, 342, HOMING.fill)
    sheet.text(mating + 33, 85, "Mating", GREEN, bold=True)
    sheet.text(mating + 33, 102, "needs enough\nlarge males", GREEN)

    f = stock.available(6.5)[column] * stock.catchability[row] * potlifts
    m = stock.males.m_annual[column] / 12
    alive = np.exp(-so_far(f + m))
    landed = so_far(catch.baranov(alive[:-1], f, m))
    older = f"turn {age + 1}"
    males = [(DIED, 1 - alive - landed, "die naturally"), (ALIVE, alive, older)]
    hundred(sheet, x, 168, 84, [*males, (CAUGHT, landed, "landed")])
    alive = np.exp(-stock.females.m_annual[column] * np.arange(13) / 12)
    hundred(sheet, x, 302, 84, [(DIED, 1 - alive, "die naturally"), (ALIVE, alive, older)])
    for top, sex, width in [(168, "males", 46), (318, "females", 38)]:
        sheet.figure("crab", 46, top + 42, width, BLUE)
        sheet.text(78, top + 47, f"100 {sex} of age {age}", bold=True)
    sheet.line("M328 66V408", INK, 1, "2 3")
    sheet.text(338, 58, "New Year: all\ngrow in one step", italic=True)

    lag = stock.recruit_lag_years
    assert lag is not None
    sheet.calendar(mating, 464, 526, [str(year + later) for later in range(lag + 1)])
    sheet.arrow(f"M{mating + 13} 408V478q0 24 24 24H398", GREEN, 2)
    sheet.text(mating + 24, 432, "Mated females are the spawners", GREEN, bold=True)
    sheet.text(246, 493, f"{lag} years, by a spawner-recruit curve", GREEN, "middle", italic=True)
    sheet.figure("crab", 430, 503, 36, BLUE)
    sheet.text(430, 460, f"Recruits\nof age {stock.ages[0]}", BLUE, "middle", bold=True)
    return sheet


def coast_year() -> Sheet:
    """One stock of the invented coast, through the steps of 2001."""
    sheet = Sheet("coast_year", 530)
    ages = coast.simulate(coast.invented_coast()).ages
    books = ages.query("stock == 'FIR' and year == 2001 and age >= 3").sum(numeric_only=True)
    widths = 170 * books / books.cohort
    natural, staying, dams = widths.natural_deaths, widths.still_at_sea, widths.dam_loss
    at_sea = widths.preterminal_catch + widths.preterminal_incidental
    inshore = widths.terminal_catch + widths.terminal_incidental
    run, spawners = widths.terminal_run, widths.spawners
    parts = [natural, at_sea, staying, inshore, dams, spawners]
    counts = iter(whole(np.array(parts) / 1.7))

    sheet.heading("Fir River's chinook, step by step", "invented")
    edges = [16, 106, 196, 268, 338, 388, 464]
    steps = ["Natural\ndeaths", "Preterminal\nfishing", "Maturing", "Terminal\nfishing", "Dams"]
    for left, right, step in zip(edges, edges[1:], [*steps, "Spawning"], strict=False):
        sheet.box(left + 0.5, 42, right - left - 1, 42, LAND)
        sheet.text((left + right) / 2, 68 - 8.5 * step.count("\n"), step, INK, "middle")
    sheet.box(16, 86, 448, 230, SEA)
    sheet.add("path", d="M16 316H464V520H16Z", fill=LAND)
    sheet.add("path", d="M16 315H464V322C400 322 330 312 300 350S250 400 16 400Z", fill=SEA)

    top, bottom, river = 190, 360, 430
    after_nature, after_sea = top + natural, top + natural + at_sea
    outline = [(36, top), (54, top), (54, after_nature), (128, after_nature), (128, after_sea)]
    outline += [(428, after_sea), (440, after_sea + staying / 2), (428, after_sea + staying)]
    outline += [(200, bottom - run), (200, bottom), (36, bottom)]
    sheet.area(f"M{through(*np.transpose(outline))}Z", ALIVE)
    point = sheet.branch(54, top, natural, 156, DIED)
    sheet.text(point, 148, f"{next(counts)} die", MUTED, "middle", bold=True)
    point = sheet.branch(128, after_nature, at_sea, 156, CAUGHT)
    sheet.text(point + 6, 148, f"{next(counts)} killed", SALMON, "middle", bold=True)
    middle = after_sea + staying / 2
    sheet.text(420, middle + 5, f"{next(counts)} stay at sea", INK, "end", bold=True)
    sheet.text(46, 326, "100 fish of\nages 3 to 5", bold=True)
    sheet.text(52, after_nature + 17, "ocean run", INK, italic=True)
    sheet.figure("fish", 160, 326, 56, BLUE)

    surface = river - run
    sheet.area(
        f"M200 {number(bottom - run)}C250 {number(bottom - run)} 240 {number(surface)} 290 "
        f"{number(surface)}H400V{number(surface + spawners)}H356v{number(dams)}H290V{river}"
        f"C230 {river} 240 {bottom} 200 {bottom}Z",
        HOMING,
    )
    point = sheet.branch(290, river, inshore, 462, CAUGHT)
    sheet.text(point - 6, 480, f"{next(counts)} killed", SALMON, "middle", bold=True)
    point = sheet.branch(356, river - inshore, dams, 462, DIED)
    sheet.text(point + 4, 480, f"{next(counts)} die", MUTED, "middle", bold=True)
    tip = through([400, 430, 440, 430, 400], surface + spawners * np.array([0, 0, 0.5, 1, 1]))
    sheet.area(f"M{tip}Z", SPAWNING)
    sheet.text(440, surface - 9, f"{next(counts)} spawn", GREEN, "end", bold=True)
    sheet.text(292, surface + 18, "terminal run", GREEN, italic=True)

    sheet.arrow(f"M443 {number(middle)}q12 0 12-12V126q0-12-12-12H36q-12 0-12 12V198q0 9 6 9", BLUE)
    sheet.text(340, 107, "a year older, next year", BLUE, "middle", italic=True)
    start = number(surface + spawners / 2)
    sheet.arrow(f"M443 {start}q12 0 12 12V492q0 12-12 12H36q-12 0-12-12V352q0-9 6-9", GREEN)
    sheet.text(38, 496, "their young start next year, at age 1", GREEN, italic=True)
    return sheet


def seasons_fates(fishery: seasons.Fishery) -> tuple[Array, Array, Array, Array]:
    """The shares of each class that have died, are alive, were killed and have left, by period."""
    rates = seasons.model.rates(fishery)
    conditions = seasons.lagrange(fishery, fishery.open)
    alive = conditions.numbers / conditions.numbers[0]
    f = np.einsum("kij,kj->ki", rates.killed, fishery.open * conditions.effort)
    mean = seasons.model.mean_numbers(alive[:-1], f + rates.natural)
    left = alive[:-1] * np.exp(-f - rates.natural) * (1 - rates.staying)
    return so_far(rates.natural * mean), alive, so_far(f * mean), so_far(left)


def seasons_year() -> Sheet:
    """Staley's seven classes and two fleets, under the seasons of 1978."""
    sheet, fishery = Sheet("seasons_year", 560), seasons.staley_1978()
    x = 104 + 11 * np.arange(25)
    sheet.heading("Staley's Strait in 24 half-months", "our reconstruction")
    sheet.calendar(x[0], x[-1], 42)

    effort = fishery.open * seasons.lagrange(fishery, fishery.open).effort
    for gear, boat_days, floor in zip(fishery.gears, effort.T, (102, 140), strict=True):
        sheet.text(16, floor - 2, gear.name.capitalize(), SALMON, bold=True)
        sheet.line(f"M{x[0]} {floor + 0.5}H{x[-1]}", SILVER)
        for k in np.flatnonzero(boat_days):
            tall = 30 * boat_days[k] / boat_days.max()
            sheet.box(x[k] + 1, floor - tall, 9, tall, SALMON)
        sheet.text(376, floor - 19, f"{round(boat_days.sum(), -2):,.0f}\nboat-days", SALMON)
    sheet.text(142, 135, "closed", MUTED, "middle", italic=True)
    sheet.text(336, 135, "closed", MUTED, "middle", italic=True)

    sheet.text(376, 175, "die naturally", MUTED)
    sheet.text(376, 194, "stay at sea", BLUE)
    sheet.text(376, 213, "die by fishing", SALMON)

    fates = np.array(seasons_fates(fishery))
    tops, height = range(170, 560, 56), 37
    for i, (one, top) in enumerate(zip(fishery.classes, tops, strict=True)):
        first = one.first_period - 1
        died, alive, killed, left = height * fates[:, first:, i]
        layers = [(DIED, died), (ALIVE, alive), (SPAWNING, left), (CAUGHT, killed)]
        middles = sheet.stream(x[first:], top, layers, 3)
        sheet.text(16, top + 16, f"{one.species.capitalize()} {one.age}", bold=True)
        sheet.text(16, top + 33, f"{one.initial_fish:,.0f}", MUTED)
        if first:
            month = {15: "August", 19: "October"}[one.first_period]
            sheet.text(x[first] - 26, top + 25, f"enter in {month}", BLUE, "end", italic=True)
            sheet.arrow(f"M{x[first] - 22} {top + 20}h14", BLUE)
        if left.any():
            sheet.text(376, middles[2] + 5, f"{left[-1] / height:.0%} to spawn", GREEN)
    return sheet


def assessment_year() -> Sheet:
    """One year of the invented assessment: the stock, three predictions and their data."""
    sheet, row = Sheet("assessment_year", 550), 14
    truth = assessment.invent(ess=200, seed=1)
    seen, predicted = truth.data, assessment.invent(ess=200, seed=1, noise=False).data
    n, f = truth.numbers.to_numpy()[row], truth.f_at_age.to_numpy()[row]
    t = np.linspace(0, 1, 25)[:, None]
    z, x = f + seen.m, 16 + 312 * t[:, 0]
    dead = n / n.sum() * -np.expm1(-z * t)
    died, landed = dead @ (seen.m / z), dead @ (f / z)

    sheet.heading("A year of a catch-at-age model", "invented")
    sheet.calendar(16, 328, 42)
    fates = [(DIED, died, "die naturally"), (ALIVE, 1 - died - landed, "grow a\nyear older")]
    hundred(sheet, x, 90, 100, [*fates, (CAUGHT, landed, "are caught")])
    sheet.text(24, 137, "100\nfish", bold=True)
    sheet.figure("fish", 172, 141, 62, BLUE)

    for name, left, title, colour in [
        ("survey1", 16, "Survey 1", BLUE),
        ("survey2", 172, "Survey 2", BLUE),
        ("catch", 328, "Catch", SALMON),
    ]:
        middle = left + 68
        if name == "catch":
            sheet.arrow(f"M312 200C312 236 {middle} 214 {middle} 247", colour)
        else:
            when = 16 + 312 * seen.surveys[name]
            sheet.line(f"M{number(when)} 66V140", colour, 1.4, "2 3")
            sheet.arrow(f"M{number(when)} 146V247", colour)
            sheet.dot(when, 146, colour, 5)
        sheet.box(left, 256, 136, 182, DIED.fill)
        sheet.text(middle, 276, title, colour, "middle", bold=True)
        look = Look(SALMON_TINT, SALMON) if name == "catch" else ALIVE
        sheet.text(left + 10, 298, "total weight", MUTED)
        observed = left + 10 + 64 * seen.total[name][row] / predicted.total[name][row]
        sheet.area(f"M{left + 10} 305h64v12h-64Z", look)
        sheet.line(f"M{left + 74} 311H{number(observed)}")
        sheet.dot(observed, 311, INK, 4)
        sheet.text(left + 10, 339, "shares at age", MUTED)
        for age, label in enumerate(["1", "2", "3", "4", "5", "6+"]):
            bar = left + 19 + 19.5 * age
            tall = number(140 * predicted.shares[name][row, age])
            sheet.area(f"M{number(bar - 7)} 414v-{tall}h14v{tall}Z", look)
            sheet.dot(bar, 414 - 140 * seen.shares[name][row, age], INK, 4)
            sheet.text(bar, 432, label, MUTED, "middle")

    sheet.line("M84 438v6q0 12 12 12H384q12 0 12-12v-6", INK, 1.4)
    sheet.arrow("M240 438V474")
    sheet.text(240, 498, "Negative log-likelihood", INK, "middle", bold=True)
    sheet.text(
        240, 518, "A search lowers it by changing the recruits,", MUTED, "middle", italic=True
    )
    sheet.text(
        240, 535, "first numbers, F, selectivity and catchability.", MUTED, "middle", italic=True
    )
    sheet.area("M114 217h14v12h-14Z", ALIVE)
    sheet.text(134, 228, "predicted", MUTED)
    sheet.dot(121, 241, INK, 4)
    sheet.text(134, 246, "observed", MUTED)
    return sheet

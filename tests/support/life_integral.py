"""A second opinion on `troll.outcomes`, in years, that shares no code with the library.

Each of many sizes is marched through its life, with Simpson's rule between one event and the next.
"""

import numpy as np
from scipy.stats import norm

RESULTS = ["yield_kg", "kept", "released", "release_deaths", "spawning_potential"]


def invented(*values):
    names = "l_inf_cm k_per_year t0_years weight_coefficient weight_exponent m_per_year"
    names += " recruit_age_years mature_length_cm length_cv"
    return dict(zip(names.split(), values, strict=True))


BASS = invented(60, 0.2, 0, 1e-5, 3, 0.2, 1, 35, 0.1)
ANCHOVY = invented(16, 1.2, -0.2, 4e-6, 3.2, 1.4, 0.25, 10.5, 0.08)
ROCKFISH = invented(65, 0.045, -4, 1.6e-5, 3.05, 0.04, 5, 44, 0.1)


def integral(life, minimum, f, h, maximum=np.inf, voluntary=0.0, sizes=800, steps=100):
    """The RESULTS for one rule. `life` holds the arguments of `troll.from_life_history`."""
    k, t0, m, first = (
        life[n] for n in ("k_per_year", "t0_years", "m_per_year", "recruit_age_years")
    )
    gear, mature = life.get("gear_length_cm", 0), life["mature_length_cm"]
    opens, lasts = life.get("season_opens_years", 0), life.get("season_length_years", 1)
    last = life.get("last_age_years") or first + 30 / m

    sigma = np.sqrt(np.log(1 + life["length_cv"] ** 2))
    z = np.linspace(-7, 7.5, sizes) if sigma else np.zeros(1)
    share = norm.pdf(z) / norm.pdf(z).sum()
    l_inf = life["l_inf_cm"] * np.exp(sigma * z - sigma**2 / 2)[:, None]

    with np.errstate(divide="ignore"):
        reached = (
            t0 - np.log(np.maximum(1 - np.array([gear, minimum, maximum, mature]) / l_inf, 0)) / k
        )
    events = [first + np.append(0, np.geomspace(1e-3, last - first, steps))]
    if lasts < 1:
        events += [np.arange(-1, last) + opens, np.arange(-1, last) + opens + lasts]
    common = np.tile(np.concatenate(events), (len(z), 1))
    # Numbers may fall fast after a change of treatment, so short steps follow each.
    after = reached[:, :, None] + np.append(0, np.geomspace(0.01, 30, 20) / (m + f / lasts))
    ages = np.sort(np.clip(np.hstack([common, after.reshape(len(z), -1)]), first, last))
    start, span = ages[:, :-1], np.diff(ages)

    def length(t):
        return l_inf * (1 - np.exp(-k * (t - t0)))

    middle = length(start + span / 2)
    hooked = f / lasts * ((start + span / 2 - opens) % 1 < lasts) * (middle >= gear)
    kept = hooked * (1 - voluntary) * (middle >= minimum) * (middle < maximum)

    def live(total_rate):
        """The integrals of numbers and of biomass over each step."""
        hazard = total_rate * span
        n = share[:, None] * np.exp(hazard - hazard.cumsum(axis=1))
        alive = biomass = 0
        for part, simpson in zip(np.linspace(0, 1, 5), np.array([1, 4, 2, 4, 1]) / 12, strict=True):
            present = simpson * span * n * np.exp(-part * hazard)
            weight = (
                life["weight_coefficient"] * length(start + part * span) ** life["weight_exponent"]
            )
            alive, biomass = alive + present, biomass + present * weight
        return alive, biomass

    alive, biomass = live(m + kept + h * (hooked - kept))
    released = np.sum((hooked - kept) * alive)
    spawning = np.sum(biomass * (middle >= mature)) / np.sum(live(m)[1] * (middle >= mature))
    return np.array(
        [np.sum(kept * biomass), np.sum(kept * alive), released, h * released, spawning]
    )

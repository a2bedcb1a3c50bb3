"""The steady catch by length class and month of age, and how uneven recruitment would change its lengths.

Only ratios to the steady catch are taken from it, so a plain sum over groups and steps is accurate enough.
"""

import numpy as np

from uncertain_ypr.biology.mortality import natural_mortality
from uncertain_ypr.models.curves.compiled import length_limits
from uncertain_ypr.models.kernels.spread import REACH
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.sampling.length_factors import YEAR
from uncertain_ypr.support.arrays import Floats

USUAL_K = 0.4  # per year, at which years are counted where the study has only M/K
STRONGEST_PULSE = 2.5  # k, in recruitment of exp(k cos 2πt): 80% of a year's recruits then come in four months
_GROUPS, _STEPS_A_MONTH, _MOST_YEARS, _LIFETIMES = 41, 4, 60, 8
_STRAY = 1e-4  # of the catch, spread over the classes, so that a class that no fish reach does not depart


def _landed(gear: Stock, lengths: Floats) -> Floats:
    """The share that is selected and kept, at lengths over Linf."""
    p, setup = gear.first(), gear.setup
    shortest, longest, protected_from, protected_to = np.array(length_limits(setup.study.model)) / p["Linf"]
    is_kept = (shortest <= lengths) & (lengths < longest) & ~((protected_from <= lengths) & (lengths < protected_to))
    if setup.smooth_gear:
        return np.asarray(gear.curve(np.maximum(gear.p["C50"], 1e-6)).at(lengths) * is_kept)
    return np.asarray((lengths >= (p["C50"] if setup.has_lever else 0)) & is_kept, dtype=float)


def catch_by_age(centre: Stock, edges: Floats, among: Stock | None = None) -> Floats:
    """Shares of the landed fish, with a row for each class and a column for each month since recruitment.

    Where ``centre`` is one of several gears, ``among`` is the stock with all of them.
    """
    p, gears = centre.first(), among.gears if among else [centre]
    year = USUAL_K if centre.setup.relative_time else 1.0  # in the model's time
    F_of_old = sum(gear.first()["F"] for gear in gears if not (among and gear.setup.selection.is_dome))
    life = min(p["tmax"] - p["tr"], 3 / p["K"] + _LIFETIMES / (p["M"] + F_of_old), _LIFETIMES / p["M"] + 1 / p["K"])
    months = YEAR * int(np.clip(np.ceil(life / year), 1, _MOST_YEARS))
    dt = year / YEAR / _STEPS_A_MONTH
    ages = p["tr"] + (np.arange(months * _STEPS_A_MONTH) + 0.5) * dt
    z = np.linspace(-REACH, REACH, _GROUPS)[:, None]
    lengths = np.maximum((1 + p.get("Linf_cv", 0) * z) * centre.length(ages, np.zeros(ages.size, dtype=int)), 1e-6)
    is_alive = ages < p["tmax"]
    selected, fishing = (
        _landed(centre, lengths) * is_alive,
        sum(x.p["F"] * _landed(x, lengths) * is_alive for x in gears),
    )
    deaths = (natural_mortality(lengths, p["M_at_Linf"], p.get("M_exponent", 0)) + fishing) * dt
    caught = np.exp(-(z**2) / 2 - np.cumsum(deaths, axis=1) + deaths / 2) * selected
    classes = np.searchsorted(edges, lengths * p["Linf"], side="right") - 1
    slots = classes * months + np.arange(ages.size) // _STEPS_A_MONTH
    table = np.bincount(slots.ravel(), caught.ravel(), (edges.size - 1) * months).reshape(-1, months)
    return table / max(table.sum(), 1e-300)


def over_steady(catches: Floats, by_age: Floats) -> Floats:
    """Each class's share of each catch, over its steady share."""
    stray = _STRAY / len(by_age)
    shares = catches / np.maximum(catches.sum(axis=1, keepdims=True), 1e-300)
    return np.asarray((shares + stray) / (by_age.sum(axis=1) + stray))


def with_year_classes(by_age: Floats, months: Floats, sigma_R: float, n: int, rng: np.random.Generator) -> Floats:
    """For each of n histories, the catch of each class.

    ``months`` has a share for each that was sampled.
    """
    by_birth = np.array([np.convolve(ages, months[::-1]) for ages in by_age])  # months before the last sample
    count = by_birth.shape[1]
    strengths = np.exp(sigma_R * rng.standard_normal((count // YEAR + 2, n))).T  # the same, however many years count
    catches = np.empty((n, len(by_age)))
    for first_month in range(YEAR):  # of a year class, which is not known
        starts = np.unique([0, *range(first_month, count, YEAR)])
        by_year = np.add.reduceat(by_birth, starts, axis=1)
        catches[first_month::YEAR] = np.einsum("ny,cy->nc", strengths[first_month::YEAR, : starts.size], by_year)
    return catches


def with_pulses(by_age: Floats, months: Floats, n: int, rng: np.random.Generator) -> Floats:
    """The same for n yearly pulses of recruits, of any timing, as they are seen in the twelve ``months``."""
    by_month_of_age = by_age.reshape(len(by_age), -1, YEAR).sum(axis=1)
    strength, timing = rng.uniform(0, STRONGEST_PULSE, (n, 1)), rng.random((n, 1))
    catches = np.zeros((n, len(by_age)))
    for month in np.flatnonzero(months):
        recruits = np.exp(strength * np.cos(2 * np.pi * ((month - np.arange(YEAR)) / YEAR - timing)))
        own = np.einsum("na,ca->nc", recruits, by_month_of_age)
        catches += months[month] * own / np.maximum(own.sum(axis=1, keepdims=True), 1e-300)
    return catches

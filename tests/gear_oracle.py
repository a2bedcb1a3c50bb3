"""Several gears, written again from the equations on a fine grid of ages. It shares no code with the product.

A gear is a dictionary with the keys of a study's. Lengths are in cm, and time in years.
"""

from dataclasses import dataclass

import numpy as np
import operating_model
from scipy.special import expit


def selection(gear, L):
    if "dome_sdlog" in gear:
        return np.exp(-0.5 * (np.log(np.maximum(L, 1e-9) / gear["Lc"]) / gear["dome_sdlog"]) ** 2)
    if "dome_sd" in gear:
        return np.exp(-0.5 * ((L - gear["Lc"]) / gear["dome_sd"]) ** 2)
    return expit(np.log(3) * (L - gear["Lc"]) / (gear["L75"] - gear["Lc"]))


def changed(gear, effort=1, Lc=None):
    """A logistic keeps its range, and a dome its sd or sdlog."""
    moved = {} if Lc is None else {"Lc": Lc} | ({"L75": gear["L75"] + Lc - gear["Lc"]} if "L75" in gear else {})
    return gear | {"F": gear["F"] * effort} | moved


class Cohort:
    """Baranov's equation in steps, with everything read at each step's middle. Arrays are by group and age."""

    def __init__(self, p, per_year=480, groups=24):
        z, w = np.polynomial.legendre.leggauss(groups) if p.get("Linf_cv") else (np.zeros(1), np.ones(1))
        self.p, self.dt, self.g = p, 1 / per_year, 1 + 3 * p.get("Linf_cv", 0) * z[:, None]
        self.share = (w * np.exp(-4.5 * z**2) / (w * np.exp(-4.5 * z**2)).sum())[:, None]
        self.age = p["tr"] + self.dt * (np.arange(round((p["tmax"] - p["tr"]) * per_year)) + 0.5)
        self.L = self.length(self.age)
        self.W = p["Winf"] * (self.L / p["Linf"]) ** p.get("b", 3)
        self.M = p["M"] * (self.L / p.get("M_length", 1)) ** -p.get("M_exponent", 0)
        self.eggs = self.W * expit(np.log(19) * (self.L / self.g - p["Lm50"]) / (p["Lm95"] - p["Lm50"]))

    def length(self, age):
        return self.g * self.p["Linf"] * -np.expm1(-self.p["K"] * (age - self.p["t0"]))

    def rates(self, gears):
        """What each gear lands, and what all kill."""
        landed, killed = [], 0 * self.L
        for gear in gears:
            season = np.array(gear.get("season", [1]))
            caught = gear["F"] * season[((self.age + self.p.get("birth", 0)) % 1 * season.size).astype(int)]
            start, stop = self.length(self.age - self.dt / 2), self.length(self.age + self.dt / 2)
            kept = np.clip((stop - gear.get("min_length", -1)) / np.maximum(stop - start, 1e-12), 0, 1)
            landed.append(caught * selection(gear, self.L) * kept)
            killed += caught * selection(gear, self.L) * (kept + gear.get("release_mortality", 0) * (1 - kept))
        return np.array(landed), killed

    def fish_years(self, killed):
        Z = (self.M + killed) * self.dt
        return self.share * np.exp(Z - np.cumsum(Z, axis=1)) * -np.expm1(-Z) / Z * self.dt

    def steady(self, gears):
        """Each gear's yield per recruit, and SPR."""
        landed, killed = self.rates(gears)
        years = self.fish_years(killed)
        return (landed * years * self.W).sum(axis=(1, 2)), (years * self.eggs).sum() / (
            self.fish_years(0) * self.eggs
        ).sum()

    def catch_at_length(self, gears, edges):
        """Numbers by gear and class."""
        landed, killed = self.rates(gears)
        ends = self.length(self.age + self.dt / 2)
        caught = np.cumsum(landed * self.fish_years(killed), axis=2)
        return np.array(
            [np.diff(sum(np.interp(edges, L, c, left=0) for L, c in zip(ends, own, strict=True))) for own in caught]
        )

    def years_after(self, before, after, years):
        """The total yield of each year over today's, with constant recruitment."""
        Z = (self.M + self.rates(before)[1]) * self.dt
        N, (landed, killed) = self.share * np.exp(Z - np.cumsum(Z, axis=1)), self.rates(after)
        Z = (self.M + killed) * self.dt
        weights, left, found = landed.sum(axis=0) * self.W * -np.expm1(-Z) / Z * self.dt, np.exp(-Z), []
        for _ in range(round(years / self.dt)):
            found.append((N * weights).sum())
            N = np.hstack([self.share, (N * left)[:, :-1]])
        return np.reshape(found, (years, -1)).mean(axis=1) / self.steady(before)[0].sum()


@dataclass(frozen=True)
class Fished(operating_model.Stock):
    """The operating model under several gears, whose F are in the gears."""

    gears: tuple = ()

    def selection(self, L):
        return sum(gear["F"] * selection(gear, L) for gear in self.gears)


def fished_by(gears, **fish):
    return Fished(**fish, F=1, Lc=0, width=0, gears=tuple(gears))


def sample_gears(stock, rng, n, **history):
    """The lengths of n fish from each gear's catch of the last year, and each gear's share of the landed weight."""
    catch, (_, _, L) = operating_model.last_year(stock, rng, **history).sum(axis=0), stock.grid()
    catches = [catch * gear["F"] * selection(gear, L) / np.maximum(stock.selection(L), 1e-300) for gear in stock.gears]
    samples, Z = [], operating_model.Z
    for own in catches:
        group, step = np.unravel_index(rng.choice(own.size, n, p=own.ravel() / own.sum()), own.shape)
        g = 1 + stock.cv * (Z[group] + rng.random(n) * (Z[1] - Z[0]))
        samples.append(g * stock.Linf * -np.expm1(-stock.K * (step + rng.random(n)) / stock.per_year))
    weights = np.array([(own * L**3).sum() for own in catches])
    return samples, weights / weights.sum()

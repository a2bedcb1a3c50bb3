"""Monthly surveys of a catch, fish by fish. It shares no code with the product, and every value is illustrative.

Each fish has its own Linf, K and day of birth, and meets the gear at its own length, so fast growers die sooner.
"""

import datetime
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

PER_YEAR = 24


@dataclass(frozen=True)
class Population:
    Linf: float = 50
    K: float = 0.4
    M: float = 0.6
    F: float = 0.6
    Lc: float = 17
    width: float = 1.8
    Linf_cv: float = 0.08
    K_cv: float = 0.08
    births: tuple = (0.3,)  # times of the year. With none, fish are born all year round
    birth_sd: float = 0.1
    sigma_R: float = 0.6
    trip_sd: float = 0.1  # each month's catch tilts by so much for each sd of length
    amplitude: float = 0.0
    effort_swing: float = 0.0  # effort goes up and down by this share of its mean within a year
    effort_peak: float = 0.0  # the time of the year at which effort is highest

    @property
    def Lm50(self):
        return 0.55 * self.Linf

    @property
    def Lm95(self):
        return 0.65 * self.Linf

    def lives(self, rng, n):
        """Each fish's time of birth, and its length and its chance of being alive at each age."""
        born = rng.choice(self.births, n) + self.birth_sd * rng.standard_normal(n) if self.births else rng.random(n)
        Linf, K = (x * (1 + cv * rng.standard_normal((n, 1)).clip(-3, 3)) for x, cv in self.growth)
        age = (np.arange(int(PER_YEAR * 7 / self.M)) + 0.5) / PER_YEAR
        wave = self.amplitude / (2 * np.pi) * np.sin(2 * np.pi * (born[:, None] + np.append(0, age) - 0.5))
        L = Linf * -np.expm1(-K * (age + wave[:, 1:] - wave[:, :1]))
        Z = (self.M + self.F * self.effort(born[:, None] + age) * self.selection(L)) / PER_YEAR
        return born, age, L, np.exp(Z / 2 - np.cumsum(Z, axis=1)), Linf

    @property
    def growth(self):
        return (self.Linf, self.Linf_cv), (self.K, self.K_cv)

    def effort(self, time):
        return 1 + self.effort_swing * np.cos(2 * np.pi * (time - self.effort_peak))

    def selection(self, L):
        return expit((L - self.Lc) / self.width)

    def maturity(self, L):
        return expit(np.log(19) * (L - self.Lm50) / (self.Lm95 - self.Lm50))

    def spr(self):
        _, age, L, alive, Linf = self.lives(np.random.default_rng(0), 2000)
        eggs = L**3 * self.maturity(L * self.Linf / Linf)
        return (alive * eggs).sum() / (np.exp(-self.M * age) * eggs).sum()

    def survey(self, rng, months=12, n=200):
        """The date, length and age of each fish that is measured."""
        return self.survey_with_landings(rng, months, n)[0]

    def survey_with_landings(self, rng, months=12, n=200):
        """The same fish, and the true weight that is landed in each month, in an arbitrary unit."""
        landings = []
        born, age, L, alive, _ = self.lives(rng, 6000)
        years = np.arange(-int(age[-1]) - 1, months // 12 + 2)
        strength, fish, rows = rng.lognormal(0, self.sigma_R, years.size), np.arange(born.size)[:, None], []
        for month in range(months):
            date = datetime.date(2023 + month // 12, month % 12 + 1, 15)
            ages = (date - datetime.date(2023, 1, 1)).days / 365.25 - years - born[:, None]
            step = (ages * PER_YEAR).astype(int).clip(0, age.size - 1)
            length = L[fish, step].ravel()
            chance = ((ages > 0) & (ages < age[-1])) * strength * alive[fish, step]
            chance = chance.ravel() * self.selection(length)
            landings.append(float(self.effort((month + 0.5) / 12) * (chance @ length**3)))
            mean = np.average(length, weights=chance)
            spread = np.sqrt(np.average((length - mean) ** 2, weights=chance))
            chance *= np.exp(self.trip_sd * rng.standard_normal() * (length - mean) / spread)
            caught = rng.choice(length.size, n, p=chance / chance.sum())
            rows += [(date, *own) for own in zip(length[caught], ages.ravel()[caught], strict=True)]
        return rows, landings


def write_survey(path, rows):
    path.write_text("\n".join(["date,length", *(f"{date},{length:.1f}" for date, length, _ in rows)]) + "\n")


def random_population(rng):
    Linf, K = rng.uniform(20, 90), rng.lognormal(np.log(0.45), 0.45)
    usual_M = K * rng.uniform(1.2, 1.9)
    M = usual_M * rng.lognormal(0, 0.2)
    gear = {"F": M * rng.uniform(0.3, 2), "Lc": Linf * rng.uniform(0.2, 0.45), "width": Linf * rng.uniform(0.02, 0.05)}
    spread = {"Linf_cv": rng.uniform(0.05, 0.12), "K_cv": rng.uniform(0, 0.15), "birth_sd": rng.uniform(0.05, 0.2)}
    return Population(Linf, K, M, **gear, **spread, births=(rng.random(),)), usual_M

"""Surveys of aged fish, simulated fish by fish with no code of the product."""

import numpy as np
from fit_helpers import Found, write_columns


def aged_survey(rng, by_length):
    """Returns the true Linf and K, and each measured fish's length and age. The age is NaN for most.

    Fish are born through a season and caught through the year, and their age is read in whole years. They differ in
    Linf and in K. By length, a set number of each class is aged; at random, about as many fish in all.
    """
    Linf, K = rng.uniform(25, 120), np.exp(rng.uniform(np.log(0.12), np.log(0.6)))
    n = int(rng.integers(2000, 8000))
    age = rng.geometric(-np.expm1(-K * rng.uniform(1.2, 2.5)), n)
    own_Linf, own_K = Linf * rng.normal(1, rng.uniform(0.05, 0.12), n), K * rng.lognormal(0, rng.uniform(0, 0.08), n)
    length = own_Linf * -np.expm1(-own_K * (age + rng.uniform(0, 0.5) + rng.normal(0, 0.12, n)))
    length = np.maximum(length + rng.normal(0, 0.003 * Linf, n), 0.02 * Linf).round(1)
    classes = length // max(round(Linf / rng.uniform(20, 50)), 1)
    in_each = int(rng.integers(5, 16))
    is_aged = np.zeros(n, dtype=bool)
    for own in np.unique(classes):
        is_aged[np.flatnonzero(classes == own)[:in_each]] = True
    if not by_length:
        is_aged = np.arange(n) < is_aged.sum()
    return {"Linf": Linf, "K": K}, length, np.where(is_aged, age, np.nan)


def fit_one(folder, seed, by_length, design=None):
    """The truth, and the fit."""
    truth, length, age = aged_survey(np.random.default_rng([seed, 30]), by_length)
    write_columns(folder, length=length, age=age)
    return truth, Found(folder, "growth", {"design": design} if design else {}, sampling={"seed": seed})

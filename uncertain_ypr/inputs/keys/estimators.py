"""Empirical estimators of M, t0 and Lm50. All take centimetres, years and degrees Celsius."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Estimator:
    """``formula`` takes the ``inputs`` in order. ``sdlog`` is the published scatter, if one is confirmed."""

    inputs: tuple[str, ...]
    formula: Callable[..., Any]
    sdlog: float | None
    source: str


ESTIMATORS = {
    "M": {
        "hamel_cope_longevity": Estimator(("longevity",), lambda A: 5.40 / A, 0.31, "Hamel and Cope (2022)"),
        "hamel_cope_k": Estimator(("K",), lambda K: 1.55 * K, 0.85, "Hamel and Cope (2022)"),
        "then_longevity": Estimator(("longevity",), lambda A: 4.899 * A**-0.916, None, "Then et al. (2015)"),
        "then_growth": Estimator(
            ("K", "Linf"), lambda K, Linf: 4.118 * K**0.73 * Linf**-0.33, None, "Then et al. (2015)"
        ),
        "pauly": Estimator(
            ("Linf", "K", "temperature"),
            lambda Linf, K, T: 10**-0.0066 * Linf**-0.279 * K**0.6543 * T**0.4634,
            None,
            "Pauly (1980)",
        ),
        "hoenig": Estimator(("longevity",), lambda A: math.exp(1.46) * A**-1.01, None, "Hoenig (1983)"),
        "jensen_k": Estimator(("K",), lambda K: 1.5 * K, None, "Jensen (1996)"),
    },
    "t0": {
        "pauly": Estimator(
            ("Linf", "K"), lambda Linf, K: -(10**-0.3922) * Linf**-0.2752 * K**-1.038, 0.0, "Pauly (1979)"
        ),
    },
    "Lm50": {
        "froese_binohlan": Estimator(
            ("Linf",),
            lambda Linf: 10**-0.0782 * Linf**0.8979,
            0.127 * math.log(10),
            "Froese and Binohlan (2000)",
        ),
    },
}

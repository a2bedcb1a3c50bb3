"""What explains an output. Where ``status`` is not ``ok``, there is a ``reason``, and there may be no figures."""

from typing import Literal

from .base import Real, Result


class Verdict(Result):
    status: Literal["ok", "constant", "not_converged", "undefined"]
    reason: str | None = None
    n: int = 0
    censored: float = 0.0  # the share of draws on a search bound


class Coefficient(Result):
    estimate: float
    se: Real
    p: Real


class Fit(Result):
    r2: float = 0.0
    ss_regression: float = 0.0
    ss_residual: float = 0.0
    df_regression: int = 0
    df_residual: int = 0
    F: Real = None
    p: Real = None
    terms: dict[str, Coefficient] = {}


class Equation(Fit):
    equation: str
    spreadsheet: str
    cells: dict[str, str]
    valid_range: dict[str, list[float]]
    max_error: Real
    n_checked: int


class Regression(Fit, Verdict):
    order: int = 0
    aliased: list[str] = []
    reduced: Equation | None = None


class FactorIndices(Result):
    S1: float
    S1_low: float
    S1_high: float
    ST: float
    ST_low: float
    ST_high: float


class PairIndex(Result):
    S2: float
    S2_low: float
    S2_high: float


class Sobol(Verdict):
    half_width: Real = None
    factors: dict[str, FactorIndices] = {}
    pairs: dict[str, PairIndex] = {}
    n_dropped: int = 0
    conditioned: bool = False


class Effects(Result):
    mu_star: float
    mu_star_conf: float
    mu: Real
    sigma: Real


class Morris(Verdict):
    n_dropped: int = 0
    factors: dict[str, Effects] = {}


class Dependence(Result):
    pawn: float
    prcc: Real


class GivenData(Verdict):
    pawn_dummy: float = 0.0
    parameters: dict[str, Dependence] = {}


class Swing(Result):
    """An output with one parameter 10% lower, and 10% higher."""

    low: Real
    high: Real
    elasticity: Real
    at_bound: bool

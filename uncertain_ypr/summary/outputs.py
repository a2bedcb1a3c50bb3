"""The inputs as they were understood, and the outputs' distributions."""

from uncertain_ypr.inputs.keys.model_options import ModelOptions

from .base import Real, Result, Stated


class Label(Result):
    label: str
    unit: str


class Input(Label):
    form: str
    centre: float
    q05: Real
    q95: Real
    used: bool


class Statistics(Result):
    """``at_bound`` and ``undefined`` are shares of the draws. The rest is null if no draw has a value."""

    mean: Real
    sd: Real
    min: Real
    max: Real
    q05: Real
    q50: Real
    q95: Real
    mcse: Real
    q05_mcse: Real
    q50_mcse: Real
    q95_mcse: Real
    at_bound: float
    undefined: float


class Comparison(Statistics):
    """A scenario's output, and its paired difference from the study's."""

    difference: Statistics
    percent: Statistics


class ScenarioResult(Result):
    weight: float
    model: Stated[ModelOptions]
    parameters: dict[str, float]
    n_excluded: int
    central: dict[str, Real]
    outputs: dict[str, Comparison]

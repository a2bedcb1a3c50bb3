"""The whole of ``summary.json``."""

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.keys.model_options import ModelOptions
from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.inputs.schema import Search
from uncertain_ypr.inputs.tables import Account
from uncertain_ypr.support.names import either

from .advice import Advice
from .base import Real, Result, Stated
from .fits import FitResult
from .gears import GearResult
from .lengths import LengthResults
from .outputs import Input, Label, ScenarioResult, Statistics
from .sensitivity import GivenData, Morris, Regression, Sobol, Swing

_OF_THE_LENGTHS = {
    "lengths": "the sampling error of the lengths, which more hauls would lessen",
    "year_classes": "the strength of recent year classes, which lengths from more years would even out",
    "trips": "the few trips that the lengths came from: sample more trips, spread over the year",
    "months": "the time of year of the sample: sample more trips, spread over the year as the catch is",
}
_MORE_FISH = {
    "ages": "more aged fish, above all young and old ones,",
    "tags": "more recaptures",
    "lengths": "more months of lengths, or some aged fish,",
    "stages": "more staged fish",
    "weights": "more weighed fish",
}


class Sample(Result):
    method: str
    n: int
    levels: int | None


class Summary(Result):
    format: int
    title: str
    seed: int
    versions: dict[str, str]
    digest: str | None
    n_draws: int
    n_excluded: int
    warnings: list[Notice]
    units: Stated[Units]
    model: Stated[ModelOptions]
    search: Stated[Search]
    sampling: Sample
    inputs: dict[str, Input]
    assumptions: dict[str, str] = {}
    tables_read: list[Account] = []
    labels: dict[str, Label]
    central: dict[str, Real]
    central_at_bound: list[str]
    outputs: dict[str, Statistics]
    notes: dict[str, str] = {}
    regression: dict[str, Regression]
    sobol: dict[str, Sobol]
    morris: dict[str, Morris]
    given_data: dict[str, GivenData]
    tornado: dict[str, dict[str, Swing]]
    scenarios: dict[str, ScenarioResult]
    advice: Advice | None
    recruitment: str | None = None  # its curve, where it depends on the spawners
    lengths: LengthResults | None = None
    gears: dict[str, GearResult] = {}
    fits: dict[str, FitResult] = {}

    @property
    def is_single(self) -> bool:
        """Nothing is uncertain."""
        return self.sampling.n == 1

    def factor_words(self, name: str) -> str:
        """A factor as it reads in a sentence."""
        if name == "scenario":
            return "which scenario is true"
        if name in self.fits:
            return f"the fit of {name}, which {_MORE_FISH[self.fits[name].data]} would make surer"
        if name in _OF_THE_LENGTHS and self.lengths:
            return _OF_THE_LENGTHS[name]
        parameter = name.removesuffix("_scatter").removesuffix("_estimator")
        if not (entry := self.inputs.get(name) or self.inputs.get(parameter)):
            return either(name.split("+"), "and") + " together"
        label = entry.label
        words = parameter if label == parameter else f"the {label[0].lower()}{label[1:]} ({parameter})"
        if name in self.inputs:
            return words
        return f"the {'error in estimating' if name.endswith('_scatter') else 'choice of estimator for'} {words}"

    @property
    def search_names(self) -> tuple[str, str | None]:
        return "E" if self.search.E else "F", self.search.gear[0] if self.search.gear else None

"""A yield model: what it says of itself, and its sums. Other code asks this, and never tests a model's name."""

from collections.abc import Iterator

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.schema import StudyFile, origin_of
from uncertain_ypr.models.curves.compiled import CompiledCurves, cohort_fields, season_table
from uncertain_ypr.models.curves.interface import Curves
from uncertain_ypr.models.curves.paths import Clock, cohort_clock
from uncertain_ypr.models.curves.several_gears import GearCurves
from uncertain_ypr.models.parameters.search import Box
from uncertain_ypr.models.parameters.setup import ModelTraits
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.support.arrays import Columns, Floats


class ModelType(ModelTraits):
    """The defaults are the compiled sums of a cohort."""

    def prepared(self, study: StudyFile) -> "ModelType":
        """The model with whatever it reads from the study's files."""
        return self

    def curves(self, stock: Stock) -> Curves:
        if stock.setup.gears:
            return GearCurves(stock, self.family)
        return CompiledCurves(stock, self.family, season_table(stock), cohort_fields(stock))

    def time_steps(self, stock: Stock, F: float, gear: Floats) -> Columns | None:
        """The first draw step by step, if the model has steps."""
        return None

    def clock(self, curves: CompiledCurves, F: Floats) -> Clock:
        """The steps in which the years after a change are followed."""
        return cohort_clock(curves, F)

    def doubts(self, centre: Stock, box: Box) -> Iterator[Notice]:
        """Its own warnings, from the central draw."""
        yield from ()


def model_of(study: StudyFile) -> ModelType:
    model: ModelType = origin_of(study).models[study.model.name]
    return model

"""The base class of every yield model. Other code asks a model what it can do, and never tests its name."""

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
    """A kind of yield model. A subclass overrides only what differs from the defaults.

    The attributes of :class:`ModelTraits` say what the model needs and can do. The methods here compute with it, by
    default through the compiled sums over a cohort's life.
    """

    def prepared(self, study: StudyFile) -> "ModelType":
        """Return the model for this study, after reading any file that it needs, such as an age table."""
        return self

    def curves(self, stock: Stock) -> Curves:
        """Return the object that computes yield and SPR against F for these draws."""
        if stock.setup.gears:
            return GearCurves(stock, self.family)
        return CompiledCurves(stock, self.family, season_table(stock), cohort_fields(stock))

    def time_steps(self, stock: Stock, F: float, position: Floats) -> Columns | None:
        """Return a table of the first draw's cohort in each time step, or None if the model has no steps."""
        return None

    def clock(self, curves: CompiledCurves, F: Floats) -> Clock:
        """Return the time steps in which the stock is followed through the years after fishing changes."""
        return cohort_clock(curves, F)

    def doubts(self, centre: Stock, box: Box) -> Iterator[Notice]:
        """Yield the warnings that are particular to this model, judged at the central parameters."""
        yield from ()


def model_of(study: StudyFile) -> ModelType:
    model: ModelType = origin_of(study).models[study.model.name]
    return model

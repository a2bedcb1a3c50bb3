"""``[weight]``: a and b from fish that were measured and weighed."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from uncertain_ypr.errors import StudyError
from uncertain_ypr.fitting.fit import Scatter
from uncertain_ypr.inputs.fish import fit_messages
from uncertain_ypr.inputs.fish.sheet import FishSheet
from uncertain_ypr.inputs.fish.units import WEIGHT
from uncertain_ypr.inputs.fish.unread import groups_that_differ
from uncertain_ypr.inputs.fish.words import doubtful_words_of_weight, names_a_weight
from uncertain_ypr.inputs.keys.fields import Text, Whole, any_case
from uncertain_ypr.inputs.keys.units import Weight
from uncertain_ypr.inputs.sources.from_fish import Fitted, FromFish, Reading
from uncertain_ypr.support.arrays import Columns

from .source import Context


class FittedWeight(Fitted):
    """The unit of ``a`` depends on ``b``, so a scenario with its own ``b`` gets the ``a`` that goes with that."""

    def following(self, own: Columns, values: Columns) -> Columns:
        from uncertain_ypr.fitting.weight import a_for_other_b

        assert isinstance(self.fit.data, Scatter)
        return {"a": a_for_other_b(own["a"], own["b"], values["b"], self.fit.data)}


class WeightFromFish(FromFish):
    """Weight by length, fitted to single fish."""

    key = "weight"
    parameters = ("a", "b")

    columns: dict[Literal["length", "weight", "count"], Text | Whole] | None = None
    """The headers of length and weight, or their positions from 1."""
    weight_unit: Annotated[Weight, any_case(Weight)] | None = Field(default=None, title="Unit of weight in the file")
    """By default that of the header, or else the study's."""

    def _take_weights(self, sheet: FishSheet) -> None:
        if not sheet.candidates("weight") and (doubtful := sheet.headed(names_a_weight)):
            header = min((sheet.table.headers[i] for i in doubtful), key=lambda x: len(doubtful_words_of_weight(x)))
            words = doubtful_words_of_weight(header)
            raise StudyError(fit_messages.weight_in_doubt("weight.columns", sheet.path, header, words))
        sheet.take("weight")
        sheet.convert(WEIGHT, self.weight_unit, sheet.units.weight, "weight")

    def read(self, context: Context) -> Reading:
        from uncertain_ypr.fitting.far_fish import from_weight_line, odd_weights
        from uncertain_ypr.fitting.weight import fit_weight

        sheet, stated = self.open(context), self.stated(context)
        sheet.take_lengths("length")
        self._take_weights(sheet)
        sheet.keep_complete("weight", positive=("length", "weight"))
        sheet.require_fish()
        sheet.leave_out_codes("length", "weight")
        distances = from_weight_line(sheet.by_row("length"), sheet.by_row("weight"))
        sheet.notices += groups_that_differ(sheet, sheet["length"], sheet.by_fish(distances.residuals))
        sheet.leave_out_slips(distances.is_far)
        sheet.require_fish()
        if (is_odd := odd_weights(sheet.by_row("length"), sheet.by_row("weight"))).any():
            sheet.notices.append(fit_messages.odd_weights_kept(sheet.path, sheet.lines(is_odd)))
        if np.ptp(sheet["length"]) == 0 and "b" not in stated:
            raise StudyError(fit_messages.one_length(self.key, sheet.path))
        return Reading.of("weights", sheet, fit_weight(sheet["length"], sheet["weight"], stated, context.seed))

    def as_drawn(self, names: list[str], reading: Reading) -> Fitted:
        return FittedWeight(self.key, names, reading)


SOURCE = WeightFromFish

"""``[weight]``: a and b from fish that were measured and weighed."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.fish import messages
from uncertain_ypr.inputs.keys.fields import Text, Whole, any_case
from uncertain_ypr.inputs.keys.glossary import GRAMS
from uncertain_ypr.inputs.keys.units import Weight
from uncertain_ypr.inputs.lengths.words import weight_unit_of
from uncertain_ypr.inputs.sources.from_fish import FromFish, Reading

from .source import Context


class WeightFromFish(FromFish):
    """Weight by length, fitted to single fish."""

    key = "weight"
    parameters = ("a", "b")

    columns: dict[Literal["length", "weight"], Text | Whole] | None = None
    """The headers of length and weight, or their positions from 1."""
    weight_unit: Annotated[Weight, any_case(Weight)] | None = Field(default=None, title="Unit of weight in the file")
    """By default that of the header, or else the study's."""

    def read(self, context: Context) -> Reading:
        from uncertain_ypr.fitting.weight import fit_weight, slips

        sheet, stated = self.open(context), self.stated(context)
        sheet.take_length("length")
        weights = sheet.take("weight")
        unit = self.weight_unit or weight_unit_of(sheet.heading("weight")) or context.units.weight
        weights *= GRAMS[unit] / GRAMS[context.units.weight]
        sheet.table.notes.append(f"The weights are in {unit}.")
        sheet.keep_complete("length", "weight")
        self.require_fish(sheet, "length")
        sheet.leave_out_slips(slips(sheet["length"], sheet["weight"]))
        self.require_fish(sheet, "length")
        if np.ptp(sheet["length"]) == 0 and "b" not in stated:
            raise StudyError(messages.one_length(self.key, sheet.table.path))
        return self.reading("weights", sheet, fit_weight(sheet["length"], sheet["weight"], stated))


SOURCE = WeightFromFish

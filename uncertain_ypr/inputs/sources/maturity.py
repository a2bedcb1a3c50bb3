"""``[maturity]``: Lm50 and Lm95 from fish whose gonads were staged."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.fish import messages
from uncertain_ypr.inputs.fish.sheet import FishSheet
from uncertain_ypr.inputs.fish.words import IMMATURE, MATURE, UNKNOWN
from uncertain_ypr.inputs.keys.fields import Text, Whole
from uncertain_ypr.inputs.lengths.keys import Label
from uncertain_ypr.inputs.lengths.shapes import size_of
from uncertain_ypr.inputs.sources.from_fish import FromFish, Reading
from uncertain_ypr.inputs.tables.cells import is_missing, is_number
from uncertain_ypr.support.names import fold, quoted

from .source import Context


def _spelling(stage: str | float) -> str | None:
    """None for a fish that was not staged."""
    text = str(stage).strip()
    if is_missing(text) or fold(text) in UNKNOWN:
        return None
    return f"{size_of(text):g}" if is_number(text) else fold(text)


class MaturityFromFish(FromFish):
    """Maturity, fitted to the lengths and stages of single fish."""

    key = "maturity"
    parameters = ("Lm50", "Lm95")

    columns: dict[Literal["length", "stage", "count"], Text | Whole] | None = None
    """The headers of length and stage, or their positions from 1."""
    mature: Annotated[list[Label], Field(min_length=1)] | None = None
    """The stages that are mature, unless they are plain, as 0 and 1 or Immature and Mature."""

    def _take_stages(self, sheet: FishSheet) -> list[str]:
        """Returns the stages, as they are written."""
        table, mature = sheet.table, set(map(_spelling, self.mature)) if self.mature else MATURE

        def can_tell(column: int) -> bool:
            stages = set(filter(None, map(_spelling, table.distinct(column)[0])))
            return bool(stages & mature) if self.mature else stages <= MATURE | IMMATURE

        column = sheet.column("stage", list(filter(can_tell, sheet.candidates("stage"))))
        labels, codes = table.distinct(column)
        stages = sorted({label.strip() for label in labels if _spelling(label)})
        if not self.mature and not can_tell(column):
            raise StudyError(messages.stages_not_plain("maturity.mature", table.path, table.label(column), stages))
        flags = [np.nan if stage is None else stage in mature for stage in map(_spelling, labels)]
        sheet.values["stage"] = np.array(flags, dtype=float)[codes]
        for word, is_mature in (("Mature", True), ("Immature", False)):
            if own := [stage for stage in stages if (_spelling(stage) in mature) == is_mature]:
                table.notes.append(f"{word}: {quoted(own)}.")
        return stages

    def read(self, context: Context) -> Reading:
        from uncertain_ypr.fitting.maturity import fit_maturity, slips

        sheet, stated = self.open(context), self.stated(context)
        sheet.take_length("length")
        stages, path = self._take_stages(sheet), sheet.table.path
        sheet.keep_complete("length")
        self.require_fish(sheet, "length")
        if np.ptp(sheet["stage"]) > 0:
            sheet.leave_out_slips(slips(sheet.values["length"], sheet.values["stage"] == 1))
        lengths, is_mature = sheet["length"], sheet["stage"] == 1
        if is_mature.all() or not is_mature.any():
            raise StudyError(messages.all_of_one_stage(self.key, path, bool(is_mature.all()), stages))
        if lengths[is_mature].mean() <= lengths[~is_mature].mean():
            raise StudyError(messages.mature_fish_smaller(self.key, path))
        return self.reading("stages", sheet, fit_maturity(lengths, is_mature, stated))


SOURCE = MaturityFromFish

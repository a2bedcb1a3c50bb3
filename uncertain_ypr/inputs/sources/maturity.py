"""``[maturity]``: Lm50 and Lm95 from fish whose gonads were staged."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np

from uncertain_ypr.errors import Fault, StudyError
from uncertain_ypr.inputs.fish import fit_messages
from uncertain_ypr.inputs.fish.classes import has_classes, read_classes
from uncertain_ypr.inputs.fish.sheet import FishSheet
from uncertain_ypr.inputs.fish.stages import StageCount, StageLists, read_stages, spelling
from uncertain_ypr.inputs.fish.unread import groups_that_differ
from uncertain_ypr.inputs.keys.fields import Text, Whole, any_case
from uncertain_ypr.inputs.lengths.keys import ClassMark, Labels
from uncertain_ypr.inputs.sources.from_fish import FromFish, Reading
from uncertain_ypr.support.arrays import Flags

from .source import Context


class MaturityFromFish(FromFish):
    """Maturity, fitted to the stages of single fish or to counts by class of length."""

    key = "maturity"
    parameters = ("Lm50", "Lm95")

    columns: dict[Literal["length", "stage", "count", "examined", "mature"], Text | Whole] | None = None
    """Headers, or positions from 1. Single fish have length and stage. Classes have length, examined and mature."""
    mature: Labels | None = None
    """The stages that are mature, unless they are plain, as 0 and 1 or Immature and Mature."""
    immature: Labels | None = None
    """The stages that are immature: by default all others. With both lists, a stage in neither is left out."""
    class_mark: Annotated[ClassMark, any_case(ClassMark)] | None = None
    """For counts by class: whether a length is its class's middle (the default), or its lower or upper limit."""

    def faults(self) -> Iterator[Fault]:
        for stage in self.immature or ():
            if spelling(stage) in map(spelling, self.mature or ()):
                yield fit_messages.stage_in_both_lists("maturity.immature", str(stage))
        if "stage" in self.named:
            for name in sorted(self.named.keys() & {"examined", "mature"}):
                yield fit_messages.column_of_other_data(
                    "maturity.columns", name, "stages", ("length", "stage", "count")
                )

    def _read_fish(self, sheet: FishSheet) -> tuple[Flags, list[StageCount]]:
        """Returns whether each fish is mature, and how each stage was taken."""
        from uncertain_ypr.fitting.far_fish import misstaged

        lists = StageLists(self.mature or (), self.immature or ())
        if lists.listed and self.named.keys() & {"examined", "mature"}:
            raise StudyError(fit_messages.stages_of_classes("maturity.mature" if self.mature else "maturity.immature"))
        if not lists.listed and has_classes(sheet):
            return read_classes(sheet, self.class_mark)
        if self.class_mark:
            raise StudyError(fit_messages.only_for_classes("maturity.class_mark"))
        sheet.take_lengths("length")
        stages = read_stages(sheet, lists)
        if np.ptp(sheet["stage"]) > 0:
            sheet.leave_out_slips(misstaged(sheet.by_row("length"), sheet.values["stage"] == 1))
        return sheet["stage"] == 1, stages

    def read(self, context: Context) -> Reading:
        from uncertain_ypr.fitting.maturity import fit_maturity

        sheet, stated = self.open(context), self.stated(context)
        is_mature, stages = self._read_fish(sheet)
        lengths = sheet["length"]
        if is_mature.all() or not is_mature.any():
            labels = [stage.stage for stage in stages]
            raise StudyError(fit_messages.all_of_one_stage(self.key, sheet.path, bool(is_mature.all()), labels))
        if lengths[is_mature].mean() <= lengths[~is_mature].mean():
            raise StudyError(fit_messages.mature_fish_smaller(self.key, sheet.path))
        fit = fit_maturity(lengths, is_mature, stated, context.seed)
        sheet.notices += groups_that_differ(sheet, lengths, fit.data.residuals)
        return Reading.of("stages", sheet, fit)._replace(stages=stages)


SOURCE = MaturityFromFish

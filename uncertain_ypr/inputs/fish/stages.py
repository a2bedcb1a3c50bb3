"""Tell the mature fish from the immature, by the stages that a sheet gives them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.lengths.shapes import size_of
from uncertain_ypr.inputs.tables.cells import is_missing, is_number
from uncertain_ypr.support.arrays import Floats
from uncertain_ypr.support.names import fold, nearest

from . import fit_messages
from .sheet import FishSheet
from .words import word_set

Taken = Literal["mature", "immature", "left out"]
IMMATURE = word_set("0 no n false immature imm juvenile inmaduro inmadura imaturo imatura juvenil belummatang")
MATURE = word_set("1 yes y true mature mat maduro madura matang adult adulto adulte")
_YOUNG = IMMATURE | word_set("j juv virgin virgen virgem vierge")
_UNKNOWN = word_set(
    "u x unknown unk undetermined indeterminate indet indeterminado inconnu nd nr unstaged notstaged notdetermined "
    "notrecorded notexamined"
)
_NUMERAL = re.compile(r".*\d.*|[ivx]+[a-e]?")
_ROMAN = re.compile(r"(?=[ivx])x?(ix|iv|v?i{0,3})[a-e]?")
_AS_LONG = 0.25  # the chance that a fish of a stage is longer than a mature one, from which the stage is doubted
_FEWEST_TO_DOUBT = 3
_NEAR_MISS = 0.75


class StageCount(NamedTuple):
    """A stage as the sheet writes it, with its number of fish, their mean length, and how they were taken."""

    stage: str
    n: int
    mean_length: float
    taken_as: Taken


def spelling(stage: str | float) -> str:
    """One form for all the ways to write a stage, such as 3 and 3.0, or IV and iv."""
    text = str(stage).strip()
    return f"{size_of(text):g}" if is_number(text) else fold(text)


def _is_code(stage: str, stages: Sequence[str]) -> bool:
    """Whether a stage stands for a fish that was not staged. A 9 does, unless the scale runs up to it."""
    if is_number(stage):
        is_nines = set(stage) == {"9"} and f"{float(stage) - 1:g}" not in stages
        return is_nines or float(stage) < 0
    return stage in _UNKNOWN and not (stage == "x" and "ix" in stages)


@dataclass(frozen=True)
class StageLists:
    """The stages that the study lists as mature and as immature. Either list may be empty."""

    mature: Sequence[str | float]
    immature: Sequence[str | float]

    @property
    def listed(self) -> dict[str, Taken]:
        found: dict[str, Taken] = dict.fromkeys(map(spelling, self.immature), "immature")
        return found | dict.fromkeys(map(spelling, self.mature), "mature")

    def can_tell(self, labels: Sequence[str]) -> bool:
        """Whether a column has some of the listed stages or, without lists, only plain ones such as 0 and 1."""
        stages = [spelling(label) for label in labels]
        if self.listed:
            return bool(self.listed.keys() & set(stages))
        return all(stage in MATURE | IMMATURE or _is_code(stage, stages) for stage in stages)

    def taken_as(self, stage: str, stages: Sequence[str]) -> Taken:
        listed = self.listed
        if stage in listed:
            return listed[stage]
        # On a scale of numbers, a word such as "damaged" is a remark, and no stage.
        is_remark = listed and all(map(_NUMERAL.fullmatch, listed)) and not _NUMERAL.fullmatch(stage)
        if (self.mature and self.immature) or _is_code(stage, stages) or (is_remark and stage not in _YOUNG):
            return "left out"
        if self.immature:
            return "immature" if stage in _YOUNG else "mature"
        return "mature" if not listed and stage in MATURE else "immature"


def _chance_of_being_longer(own: Floats, others: Floats) -> float:
    others = np.sort(others)
    return float(np.mean(np.searchsorted(others, own) + np.searchsorted(others, own, "right")) / (2 * others.size))


def _doubted(lists: StageLists, stages: list[StageCount], lengths: list[Floats]) -> list[StageCount]:
    """The stages in no list whose fish are about as long as those of the listed stages, and so may be like them."""
    listed = [x for stage, x in zip(stages, lengths, strict=True) if spelling(stage.stage) in lists.listed]
    if not listed or (lists.mature and lists.immature):
        return []
    doubted = []
    for stage, own in zip(stages, lengths, strict=True):
        name = spelling(stage.stage)
        is_plain = not is_number(name) and name in (_YOUNG if lists.mature else MATURE)
        if name not in lists.listed and stage.taken_as != "left out" and stage.n >= _FEWEST_TO_DOUBT and not is_plain:
            longer = _chance_of_being_longer(own, np.concatenate(listed))
            if (longer if lists.mature else 1 - longer) > _AS_LONG:
                doubted.append(stage)
    return doubted


def _may_be_unseen(absent: str, unlisted: list[str]) -> bool:
    """Whether a listed stage that no fish has could be one of the same scale, and not a slip for an unlisted one."""
    if any(map(is_number, unlisted)):
        return is_number(absent)
    if any(map(_ROMAN.fullmatch, unlisted)):
        return bool(_ROMAN.fullmatch(absent))
    return not nearest(absent, unlisted, _NEAR_MISS)


def _check(sheet: FishSheet, lists: StageLists, stages: list[StageCount], lengths: list[Floats]) -> None:
    """Refuse a list with a slip in it, and warn of each guess."""
    labels, doubted = [stage.stage for stage in stages], _doubted(lists, stages, lengths)
    unlisted = [stage for stage in stages if spelling(stage.stage) not in lists.listed]
    for key, listed in (("mature", lists.mature), ("immature", lists.immature)):
        if absent := [str(stage) for stage in listed if spelling(stage) not in map(spelling, labels)]:
            others = [spelling(stage.stage) for stage in unlisted if stage.taken_as != "left out" or lists.immature]
            if doubted or not all(_may_be_unseen(spelling(stage), others) for stage in absent):
                raise StudyError(fit_messages.no_such_stage(f"maturity.{key}", sheet.path, absent, labels))
            sheet.notices.append(fit_messages.stage_without_fish(sheet.path, key, absent))
    by_kind = {kind: [stage.stage for stage in stages if stage.taken_as == kind] for kind in ("mature", "immature")}
    if doubted:
        in_doubt, count = [stage.stage for stage in doubted], sum(stage.n for stage in doubted)
        sheet.notices.append(fit_messages.stage_in_doubt(sheet.path, in_doubt, count, doubted[0].taken_as, by_kind))
    if not (lists.mature and lists.immature) and (guessed := [x for x in unlisted if x.taken_as == "left out"]):
        count = sum(stage.n for stage in guessed)
        sheet.notices.append(fit_messages.stages_left_out(sheet.path, [stage.stage for stage in guessed], count))


def _in_order(label: str) -> tuple[float, str]:
    return (size_of(label) if is_number(label) else np.inf), label.casefold()


def read_stages(sheet: FishSheet, lists: StageLists) -> list[StageCount]:
    """Leave in the sheet only the staged fish, with a ``stage`` of 1 for the mature and 0 for the others."""
    column = sheet.column("stage", [i for i in sheet.candidates("stage") if lists.can_tell(sheet.labels(i))])
    written = {spelling(label): label for label in sorted(sheet.labels(column), key=_in_order)}
    names = list(written)
    if not lists.listed and not lists.can_tell(names):
        labels = list(written.values())
        raise StudyError(fit_messages.stages_not_plain("maturity.mature", sheet.path, sheet.header("stage"), labels))
    texts, codes = sheet.table.distinct(column)
    sheet.values["stage"] = np.array([np.nan if is_missing(x) else names.index(spelling(x)) for x in texts])[codes]
    sheet.keep_complete("stage", positive=("length",))
    sheet.require_fish()
    sheet.leave_out_codes("length")

    taken = np.array([lists.taken_as(name, names) for name in names])
    by_stage = {i: sheet["length"][sheet["stage"] == i] for i in np.unique(sheet["stage"]).astype(int).tolist()}
    stages = [StageCount(written[names[i]], x.size, float(x.mean()), taken[i].item()) for i, x in by_stage.items()]
    _check(sheet, lists, stages, list(by_stage.values()))
    for stage in stages:
        sheet.table.notes.append(fit_messages.note_on_stage(*stage, sheet.units.length))
    of_row = taken[sheet.values["stage"].astype(int)]
    sheet.values["stage"] = (of_row == "mature").astype(float)
    sheet.leave_out(of_row == "left out", "whose stage is neither mature nor immature")
    sheet.require_fish()
    return stages

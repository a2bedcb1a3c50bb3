"""Read maturity from a row for each class of length, with the numbers of fish that were examined and mature."""

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.lengths.classes import close_ranges, read_class
from uncertain_ypr.inputs.lengths.words import Role, role_of, tokens
from uncertain_ypr.inputs.tables.cells import is_number
from uncertain_ypr.support.arrays import Flags, Floats

from . import fit_messages
from .sheet import FishSheet
from .stages import IMMATURE, MATURE, StageCount
from .unread import count_columns, numbers_in
from .words import word_set, words_of

_MATURE = (MATURE - {"y", "yes", "true"}) | word_set("nmat nmature pmat pmature matures maduros maduras")
_IMMATURE = (IMMATURE - {"n", "no", "false"}) | word_set("immatures inmaduros inmaduras imaturos imaturas")
_EXAMINED = word_set("examined sampled staged total tot ntot ntotal examinados examines diperiksa")
_TO_THE_MIDDLE = {"lower": 0.5, "middle": 0.0, "upper": -0.5}  # of a class's width


def _columns(sheet: FishSheet, name: str, words: frozenset[str]) -> list[int]:
    """The column that the study names, or else the unread columns of numbers with one of these words in the header."""
    if name in sheet.named:
        return sheet.candidates(name)
    headed = sheet.headed(lambda header: words.intersection(words_of(header)) and role_of(header) != Role.LENGTH)
    return [
        i for i in headed if all(map(is_number, sheet.labels(i))) and role_of(sheet.table.headers[i]) != Role.WEIGHT
    ]


def _is_share(sheet: FishSheet, column: int) -> bool:
    return role_of(sheet.table.headers[column]) == Role.SHARE or bool(
        np.nan_to_num(numbers_in(sheet, column) % 1).any()
    )


def _examined(sheet: FishSheet) -> list[int]:
    if "count" in sheet.named:
        return sheet.candidates("count")
    return _columns(sheet, "examined", _EXAMINED) or count_columns(sheet)


def has_classes(sheet: FishSheet) -> bool:
    """Whether the column of the mature fish holds their numbers or their shares, and not stages."""
    if sheet.named.keys() & {"examined", "mature"} or "stage" in sheet.named:
        return "stage" not in sheet.named
    examined = _examined(sheet)
    for column in _columns(sheet, "mature", _MATURE):
        mature = numbers_in(sheet, column)
        if _is_share(sheet, column) or (np.nanmax(mature) > 1 and _columns(sheet, "immature", _IMMATURE)):
            return True
        if np.nanmax(mature) > 1 and any(not (mature > numbers_in(sheet, i)).any() for i in examined):
            return True
    return False


def _take_middles(sheet: FishSheet, class_mark: str | None) -> None:
    """Of classes that are written as ranges, such as 20-22, or as one length each."""
    texts, codes = sheet.table.distinct(sheet.column("length"))
    limits = np.array([read_class(text) or (np.nan, np.nan) for text in texts])
    if not (is_range := ~np.isnan(limits[:, 1])).any():
        distinct = np.unique(lengths := sheet.take("length"))
        lengths += _TO_THE_MIDDLE[class_mark or "middle"] * np.nanmin(np.diff(distinct), initial=np.nanmax(distinct))
        sheet.table.notes.append(f"Each length is taken as the {class_mark or 'middle'} point of its class.")
        return
    is_closed, middles = is_range & np.isfinite(limits[:, 1]) & (limits[:, 0] > 0), np.full(len(texts), np.nan)
    if is_closed.any():
        middles[is_closed] = np.mean(close_ranges(*limits[is_closed].T), axis=0)
    sheet.values["length"] = middles[codes]  # an open class has no middle, so its row is left out and named


def _mature_counts(sheet: FishSheet) -> Floats:
    mature, examined, header = sheet.values["mature"], sheet.values["count"], sheet.header("mature")
    is_percent = bool({"percent", "pct", "percentage"} & set(tokens(header)))
    if _is_share(sheet, sheet.read["mature"]):
        mature = examined * mature / (100 if is_percent or mature.max() > 1 else 1)
    elif mature.max() == 100 and (examined[mature == 100] != 100).all() and (mature == 100).sum() > 1:
        raise StudyError(fit_messages.counts_or_percent("maturity.columns", sheet.path, header))
    if (is_over := mature > examined + 1e-9).any():
        raise StudyError(fit_messages.more_mature_than_examined(sheet.path, sheet.lines(is_over)[0], header))
    return np.asarray(np.round(mature))


def read_classes(sheet: FishSheet, class_mark: str | None) -> tuple[Flags, list[StageCount]]:
    """Returns whether each fish is mature, in the order of ``sheet["length"]``, and the two totals."""
    _take_middles(sheet, class_mark)
    sheet.take_lengths("length")
    both = _columns(sheet, "mature", _MATURE)
    mature = sheet.take("mature", [i for i in both if not _is_share(sheet, i)] or both)
    examined, immature = _examined(sheet), _columns(sheet, "immature", _IMMATURE)
    if immature and not examined and not _is_share(sheet, sheet.read["mature"]):
        sheet.take_counts(immature)
        sheet.values["count"] = np.nansum([sheet.values["count"], mature], axis=0)
        sheet.values["mature"] = np.nan_to_num(mature)  # in a table of two counts, an empty cell is no fish
    else:
        sheet.take_counts([sheet.column("examined", examined)])
    sheet.keep_complete("count", positive=("length",))
    sheet.require_fish()
    counts = sheet.values["count"].astype(int)
    place_in_row = np.arange(counts.sum()) - sheet.by_fish(np.cumsum(counts) - counts)
    is_mature = np.asarray(place_in_row < sheet.by_fish(_mature_counts(sheet)))
    lengths = sheet["length"]
    stages = [
        StageCount(kind, int(own.sum()), float(lengths[own].mean()), kind)  # type: ignore[arg-type]
        for kind, own in (("immature", ~is_mature), ("mature", is_mature))
        if own.any()
    ]
    return is_mature, stages

"""Read a sheet of aged fish, and tell how they were chosen for ageing."""

import re
from collections.abc import Iterator

import numpy as np
from scipy import special

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.fitting.chance import ChanceByLength
from uncertain_ypr.fitting.far_fish import from_growth_curve
from uncertain_ypr.support.arrays import Flags, Floats

from . import fit_messages
from .sheet import FEWEST_FISH, FishSheet
from .units import TIME
from .unread import groups_that_differ

_OLDEST = 150  # years
_MOST_CODED = 0.3  # of the fish. If more are older than any fish gets, the ages are not in years
_PLUS = re.compile(r"(?:>=?|≥)\s*([\d.,]+)|([\d.,]+)\s*\+")
_MOST_CLASSES, _UNLIKELY = 40, 0.01
_USUAL_WIDTHS = (0.5, 1, 2, 2.5, 3, 4, 5, 10, 20, 25, 50)  # of classes of length, in the sheet's unit
_FEWEST_FULL, _FEWEST_IN_FULL = 6, 4  # classes that have the same, highest number of fish; and that number


def take_ages(sheet: FishSheet) -> Flags:
    """Read "5+" as 5. Returns the rows of a plus group, which the oldest age is if no other age has a plus."""
    table, column = sheet.table, sheet.column("age")
    texts, codes = table.distinct(column)
    matches = [_PLUS.fullmatch(text.strip()) for text in texts]
    has_plus = np.array([bool(match) for match in matches])[codes]
    if has_plus.any():
        bare = [(match[1] or match[2]) if match else text for text, match in zip(texts, matches, strict=True)]
        table.cells[column] = [bare[code] for code in codes.tolist()]
    ages = sheet.take("age")
    if not has_plus.any():
        return has_plus
    example = texts[codes[np.argmax(has_plus)]].strip()
    if (ages[has_plus] == np.nanmax(ages)).all():
        sheet.notices.append(fit_messages.plus_group_left_out(sheet.path, example, sheet.lines(has_plus)))
        return has_plus
    sheet.notices.append(fit_messages.plus_read_as_age(sheet.path, example, float(ages[has_plus][0])))
    return np.zeros_like(has_plus)


def _zero_is_a_code(ages: Floats, lengths: Floats) -> bool:
    """Whether the fish of age 0 are longer than the youngest of the others, as fish that were not aged would be."""
    if not (ages == 0).any() or not ages.any():
        return False
    youngest = (ages > 0) & (ages <= np.quantile(ages[ages > 0], 0.1))
    return bool(np.median(lengths[ages == 0]) > 1.1 * np.median(lengths[youngest]))


def read_ages(sheet: FishSheet, time_unit: str | None) -> None:
    """Leave in the sheet only the fish whose ``age`` and ``length`` can be believed."""
    sheet.take_lengths("length")
    sheet.leave_out(take_ages(sheet), "in the plus group")
    sheet.convert(TIME, time_unit, "years", "age")
    sheet.keep_complete("age", positive=("length",))
    sheet.require_fish()
    sheet.leave_out_codes("age", "length")
    if (is_too_old := sheet.by_row("age") > _OLDEST).mean() > _MOST_CODED:
        oldest = float(sheet["age"].max())
        raise StudyError(fit_messages.times_not_years(sheet.key, sheet.path, sheet.header("age"), oldest))
    sheet.leave_out_as_codes("age", is_too_old)
    if _zero_is_a_code(sheet.values["age"], sheet.values["length"]):
        sheet.leave_out_as_codes("age", sheet.values["age"] == 0)
    if np.ptp(sheet.values["age"]):
        distances = from_growth_curve(sheet.by_row("age"), sheet.by_row("length"))
        sheet.notices += groups_that_differ(sheet, sheet["length"], sheet.by_fish(distances.residuals))
        sheet.leave_out_slips(distances.is_far)
    sheet.require_fish()


def _class_edges(lengths: Floats) -> Floats:
    """Between the lengths that were written, or in even steps if there are many of those."""
    distinct = np.unique(lengths)
    edges = (distinct[:-1] + distinct[1:]) / 2
    if edges.size <= 2 * _MOST_CLASSES:
        return edges
    even = np.linspace(np.quantile(lengths, 0.001), np.quantile(lengths, 0.999), _MOST_CLASSES)
    return np.asarray(edges[np.unique(np.searchsorted(edges, even).clip(max=edges.size - 1))])


def _lengths_differ(aged: Floats, others: Floats) -> bool:
    """Pearson's test, on ten parts of the fish by length. The outer two are small, as the ends are sampled most."""
    cuts = np.unique(np.quantile(np.append(aged, others), [0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97]))
    seen = np.array([np.bincount(np.searchsorted(cuts, x), minlength=cuts.size + 1) for x in (aged, others)])
    seen = seen[:, seen.any(axis=0)]
    expected = np.outer(seen.sum(axis=1), seen.sum(axis=0)) / seen.sum()
    return bool(special.chdtrc(seen.shape[1] - 1, ((seen - expected) ** 2 / expected).sum()) < _UNLIKELY)


def chance_of_being_aged(whole: FishSheet, design: str | None, notices: list[Notice]) -> ChanceByLength | None:
    """The share of each class of length that was aged, unless the fish were chosen at random.

    ``whole`` is a sheet from which nothing was taken yet. Its rows without an age are the fish that were only measured.
    """
    whole.take_lengths("length")
    take_ages(whole)
    whole.values["age"] = np.isfinite(whole.values["age"]).astype(float)
    whole.keep_complete("length", positive=("length",))
    lengths, is_aged = whole["length"], whole["age"] == 1
    if (~is_aged).sum() < FEWEST_FISH:
        if design:
            raise StudyError(fit_messages.no_fish_without_age("growth.design", whole.path))
        notices += _set_number_in_each_class(whole)
        return None
    if not design:
        if not _lengths_differ(lengths[is_aged], lengths[~is_aged]):
            return None
        notices.append(fit_messages.aged_by_length(whole.path, int(is_aged.sum()), int((~is_aged).sum())))
    edges = _class_edges(lengths)
    classes = np.searchsorted(edges, lengths, side="right")
    return ChanceByLength(edges, np.bincount(classes, is_aged) / np.bincount(classes))


def _set_number_in_each_class(sheet: FishSheet) -> Iterator[Notice]:
    """A random sample has no flat top. One with a set number from each class has."""
    for width in _USUAL_WIDTHS:
        counts = np.unique(sheet.by_fish(sheet.values["length"]) // width, return_counts=True)[1]
        full = int((counts == counts.max()).sum())
        if counts.max() >= _FEWEST_IN_FULL and full >= max(_FEWEST_FULL, counts.size / 3):
            yield fit_messages.set_number_in_each_class(sheet.path, full, int(counts.max()))
            return

"""Whether the classes run across the header."""

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.lengths import messages
from uncertain_ypr.inputs.lengths.columns import Column
from uncertain_ypr.inputs.lengths.shapes import (
    class_runs,
    is_numbering,
    is_value,
    looks_like_counts,
    sizes_of,
    split_prefix,
)
from uncertain_ypr.inputs.lengths.words import Role, may_be_length
from uncertain_ypr.support.names import fold

from .draft import TIMES, Draft

_CLEARLY = 3  # times as uneven as the other axis
_FEWEST_ASKED_FOR = 3  # classes in a header, where the study says that they run across


def _unevenness(totals: list[float]) -> float:
    return float(np.std(totals) / (np.mean(totals) or 1))


def classes_across(draft: Draft) -> list[Column]:
    """The columns whose headers are the classes, if the table lies that way."""
    asked, headers = draft.options.layout, draft.table.headers
    runs = [[draft.columns[i] for i in run] for run in class_runs(headers)]
    runs = [run for run in runs if any(np.nansum(column.sizes) for column in run)] or runs
    if asked == "across" and not runs:
        runs = [[c for c in draft.columns if is_value(split_prefix(c.header)[1]) and not c.date]]
        if len(runs[0]) < _FEWEST_ASKED_FOR:
            raise StudyError(messages.no_classes_in_header(draft.table.path, draft.table.labels))
    if not runs or (asked != "across" and not _lies_across(draft, [c for run in runs for c in run])):
        return []
    _require_one_axis(draft, runs)
    return runs[0]


def _require_one_axis(draft: Draft, runs: list[list[Column]]) -> None:
    """No column of counts may be lost to a header that is mistyped."""
    path, line = draft.table.path, draft.table.header.line
    in_runs = [column for run in runs for column in run]
    strays = [c for c in draft.free if c not in in_runs and np.nansum(c.sizes) and not c.holds_times]
    for column in strays:
        if column.date and column.date.month:
            raise StudyError(messages.date_among_classes(path, line, column.header))
    if len(runs) > 1:
        raise StudyError(messages.several_runs_of_classes(path, line, [run[0].header for run in runs]))
    if odd := [column.header for column in strays if column.header[:1].isdigit() or is_value(column.header)]:
        raise StudyError(messages.stray_classes(path, line, odd))


def _lies_across(draft: Draft, run: list[Column]) -> bool:
    """The header could be classes. So could a column, and then the two are weighed."""
    samples = {fold(str(name)) for name in draft.options.samples or ()}
    if draft.options.layout == "fish" or "length" in draft.chosen or "count" in draft.chosen:
        return False
    rivals = [c for c in draft.free if c.place < run[0].place and c.holds_values and not c.holds_times]
    rivals = [c for c in rivals if c.role not in set(TIMES) - {Role.YEAR} and draft.holds_classes(c)]
    is_numbered = is_numbering(sizes_of([split_prefix(c.header)[1] for c in run]))
    if not rivals:  # numbered columns may hold single fish
        return not is_numbered or looks_like_counts(list(np.array([c.sizes for c in run]).T))
    rival = rivals[0]
    is_named = rival.role in (Role.LENGTH, Role.LOWER) or may_be_length(rival.header)
    is_rival_numbered = is_numbering(rival.sizes)
    x = np.nan_to_num([column.sizes for column in run])
    along_header, along_column = _unevenness(x.sum(axis=1).tolist()), _unevenness(x.sum(axis=0).tolist())
    if draft.options.layout == "classes" or (samples and samples <= {fold(c.header) for c in run}):
        return False
    # Counts rise and fall along the classes, and far less from one sample to the next.
    if along_header > _CLEARLY * along_column and not (is_named and is_numbered):
        return True
    if along_column > _CLEARLY * along_header or (is_named and not is_rival_numbered):
        return False
    # Where just one axis is 1, 2, 3 and the other is the more uneven, that other one has the classes.
    is_header_more_uneven = along_header > along_column
    if is_rival_numbered and not is_numbered and is_header_more_uneven:
        return True
    if is_numbered and not is_rival_numbered and not is_header_more_uneven:
        return False
    table = draft.table
    raise StudyError(messages.classes_across_or_down(table.path, table.label(rival.place), table.labels))

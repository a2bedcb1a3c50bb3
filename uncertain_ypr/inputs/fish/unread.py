"""Columns that a fit does not read, but that must not be passed over in silence."""

from collections.abc import Iterator

import numpy as np

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.lengths.shapes import is_numbering, is_progression, is_time, sizes_of
from uncertain_ypr.inputs.lengths.words import Role, role_of, trip_word_of
from uncertain_ypr.inputs.tables.cells import is_missing, is_number
from uncertain_ypr.support.arrays import Flags, Floats
from uncertain_ypr.support.names import fold

from . import messages
from .messages import RowChoice
from .sheet import FEWEST_FISH, FishSheet
from .words import hints_at_age, names_a_weight, quantity_of, word_set, words_of

_UNLIKELY = 0.001  # that any column's groups differ so much by chance
_SMALL_DIFFERENCE, _MOST_RESIDUAL = 0.2, 4.0  # standard deviations
_FEWEST_IN_GROUP, _MOST_GROUPS, _MOST_OCCASIONS = 5, 30, 500
_GOES_WITH_LENGTH, _FOLLOWS_FROM_LENGTH = 0.5, 0.7  # correlations of ranks
_FEWEST_AGES = 6
_OCCASIONS = (Role.YEAR, Role.DATE, Role.MONTH, Role.PART_OF_YEAR, Role.TRIP)
_GRADES = word_set("grade category cat categoria categorie kategori calibre")
_FEMALE = word_set("f female females fem h hembra hembras femea femeas femelle femelles b betina ♀")
_MALE = word_set("m male males macho machos mâle j jantan ♂")


def numbers_in(sheet: FishSheet, column: int) -> Floats:
    """For each row, with NaN for whatever is no number."""
    texts, codes = sheet.table.distinct(column)
    return sizes_of(texts)[codes]


def _rank_correlation(x: Floats, y: Floats) -> float:
    both = ~(np.isnan(x) | np.isnan(y))
    if both.sum() < FEWEST_FISH or not np.ptp(x[both]) or not np.ptp(y[both]):
        return 0.0
    ranks = [np.searchsorted(np.sort(z), z) + np.searchsorted(np.sort(z), z, "right") for z in (x[both], y[both])]
    return float(np.asarray(np.corrcoef(ranks))[0, 1])


def _groups(sheet: FishSheet, column: int) -> dict[str, Flags]:
    """The fish of each label, the largest group first. Fish without a label are the group ""."""
    texts, codes = sheet.table.distinct(column)
    spellings: dict[str, str] = {}
    labels = ["" if is_missing(text) else spellings.setdefault(fold(text), text.strip()) for text in texts]
    of_fish = sheet.by_fish(codes)
    groups = {x: np.isin(of_fish, [i for i, label in enumerate(labels) if label == x]) for x in dict.fromkeys(labels)}
    return dict(sorted(groups.items(), key=lambda group: -group[1].sum()))


def _differ(residuals: Floats, groups: list[Flags], level: float) -> bool:
    """An analysis of variance, of residuals whose own variance is about 1."""
    from scipy import special

    parts = [residuals[own].clip(-_MOST_RESIDUAL, _MOST_RESIDUAL) for own in groups if own.sum() >= _FEWEST_IN_GROUP]
    if len(parts) < 2:
        return False
    n, means, variances = np.array([(part.size, part.mean(), part.var()) for part in parts]).T
    chi2 = n @ (means - np.average(means, weights=n)) ** 2 / max(np.average(variances, weights=n), 1)
    return bool(np.ptp(means) > _SMALL_DIFFERENCE and special.chdtrc(len(parts) - 1, chi2) < level)


def _sexes_differ(sheet: FishSheet, column: int, groups: dict[str, Flags], lengths: Floats) -> Notice:
    """The remedy chooses the females. It adds the unsexed fish if those are the young, which would else be missed."""
    females = [label for label in groups if fold(label) in _FEMALE]
    unsexed = [label for label in groups if fold(label) not in _FEMALE | _MALE]
    if not females:
        choice = RowChoice.of(sheet.table, column, [next(filter(None, groups))], sheet.options.where)
        return messages.coded_sexes_differ(sheet.key, sheet.path, choice, list(filter(None, groups)))
    small = np.quantile(lengths[np.any([groups[label] for label in females], axis=0)], 0.25)
    young = [label for label in unsexed if np.median(lengths[groups[label]]) < small]
    choice = RowChoice.of(sheet.table, column, [*females, *young], sheet.options.where)
    return messages.sexes_differ(sheet.key, sheet.path, choice, with_young=bool(young))


def _tells_size(sheet: FishSheet, column: int, lengths: Floats) -> bool:
    """Ages, stages, weights and market grades go with a fish's size by their nature, so they split no groups."""
    header, labels = sheet.table.headers[column], sheet.labels(column)
    if _GRADES.intersection(words_of(header)) or quantity_of(header) in ("age", "stage"):
        return True
    if not all(map(is_number, labels)) or role_of(header) == Role.SEX:
        return False
    goes_with_length = _rank_correlation(sheet.by_fish(numbers_in(sheet, column)), lengths) > _FOLLOWS_FROM_LENGTH
    return bool(quantity_of(header)) or names_a_weight(header) or (len(labels) > 2 and goes_with_length)


def groups_that_differ(sheet: FishSheet, lengths: Floats, residuals: Floats) -> Iterator[Notice]:
    """Warn of each column whose groups of fish lie apart about the curve. The arrays have a value for each fish."""
    occasions, unread = [], sheet.unread
    for column in unread:
        header = sheet.table.headers[column]
        is_occasion = role_of(header) in _OCCASIONS or bool(trip_word_of(header))
        most = _MOST_OCCASIONS if is_occasion else _MOST_GROUPS
        if len(sheet.labels(column)) > most or _tells_size(sheet, column, lengths):
            continue
        groups = _groups(sheet, column)
        is_sex = role_of(header) == Role.SEX or _FEMALE.intersection(map(fold, groups)) & {"female", "hembra"}
        sexes = [label for label in groups if fold(label) in _FEMALE | _MALE]
        compared = (sexes or list(filter(None, groups))) if is_sex else list(groups)
        if not _differ(residuals, [groups[label] for label in compared], _UNLIKELY / len(unread)):
            continue
        if is_sex:
            yield _sexes_differ(sheet, column, groups, lengths)
        elif is_occasion:
            occasions.append(sheet.table.label(column))
        else:
            choice = RowChoice.of(sheet.table, column, compared[:1], sheet.options.where)
            yield messages.groups_differ(sheet.key, sheet.path, choice, compared)
    if occasions:
        yield messages.samples_differ(sheet.key, sheet.path, occasions)


def count_columns(sheet: FishSheet) -> list[int]:
    """The unread columns that may count fish, and do not merely number the rows."""
    named = [i for i in sheet.unread if role_of(sheet.table.headers[i]) == Role.COUNT]
    return [i for i in named if np.nanmax(x := numbers_in(sheet, i), initial=0) > 1 and not is_numbering(x)]


def counts_passed_over(sheet: FishSheet) -> Iterator[Notice]:
    for column in count_columns(sheet) if "count" not in sheet.values else ():
        if len(sheet.labels(column)) < sheet.table.lines.size:  # else it tells each fish from the others
            yield messages.counts_unread(sheet.key, sheet.path, sheet.table.label(column))


def may_be_ages(sheet: FishSheet) -> Iterator[int]:
    """In a sheet of single fish, the unread columns of no known meaning whose numbers rise with length."""
    if len(of_lengths := sheet.candidates("length")) != 1 or is_progression(numbers_in(sheet, of_lengths[0])):
        return
    for column in sheet.unread:
        header, x = sheet.table.headers[column], numbers_in(sheet, column)
        is_known = quantity_of(header) or names_a_weight(header) or role_of(header) not in (None, Role.OTHER)
        is_row_number = np.unique(x).size == x.size and not (x % 1).any()
        rises = _rank_correlation(x, numbers_in(sheet, of_lengths[0])) > _GOES_WITH_LENGTH
        if rises and not (is_known or is_row_number or column in of_lengths or is_time(header)):
            yield column


def looks_like_ages(sheet: FishSheet, column: int) -> bool:
    """By its header, or by having more different whole numbers than stages or grades have."""
    distinct = np.unique(sizes_of(sheet.labels(column)))
    return hints_at_age(sheet.table.headers[column]) or (distinct.size >= _FEWEST_AGES and not (distinct % 1).any())

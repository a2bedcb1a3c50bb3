"""Read a sheet of tagged fish: two lengths for each, and the time between them."""

from typing import NamedTuple

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.fitting.far_fish import impossible_tags
from uncertain_ypr.inputs.lengths.dates import read_dates
from uncertain_ypr.inputs.lengths.occasions import decimal_years
from uncertain_ypr.inputs.lengths.shapes import sizes_of
from uncertain_ypr.inputs.tables.cells import is_missing, is_number
from uncertain_ypr.support.arrays import Floats

from . import fit_messages, messages
from .sheet import FishSheet
from .units import TIME
from .words import hints_at_time

_DATES = ("release_date", "recapture_date")
_LONGEST_AT_LARGE = 40  # years
_MOST_SLIPS = 0.3  # of the fish
_FIRST_YEAR, _LAST_YEAR = 1900, 2100
_AGREEMENT = 1.1  # the most by which two accounts of the time at large may differ, as a ratio
_LEAST_RATIO, _MOST_RATIO, _INCH = 0.6, 7.0, 2.3  # of the length at recapture to that at release


class Tags(NamedTuple):
    """Each fish's lengths, and the times of its release and its recapture in years."""

    release: Floats
    recapture: Floats
    start: Floats
    end: Floats


def _take_calendar_dates(sheet: FishSheet) -> None:
    """As decimal years. Both columns are read in one style."""
    columns = [sheet.table.distinct(sheet.read[name]) for name in _DATES]
    labels = [label for own, _ in columns for label in own]
    dates, style = read_dates(labels)
    for label, date in zip(labels, dates, strict=True):
        if not is_missing(label) and not (date and date.year and date.month):
            raise StudyError(messages.date_unreadable(sheet.path, label))
    if style:
        sheet.notices.append(messages.date_order_chosen(sheet.path, style))
    year, month, day = np.array([date.order if date else (0, 0, 0) for date in dates]).T
    times = np.where(month > 0, decimal_years(year, month, day), np.nan)
    for name, (own, codes) in zip(_DATES, columns, strict=True):
        sheet.values[name], times = times[: len(own)][codes], times[len(own) :]


def _take_dates(sheet: FishSheet, time_unit: str | None) -> None:
    """They are dates of the calendar, decimal years such as 2021.35, or times since the study began."""
    labels = [label for name in _DATES for label in sheet.labels(sheet.column(name))]
    numbers = sizes_of(labels) if labels and all(map(is_number, labels)) else np.array([np.inf])
    are_years = _FIRST_YEAR < np.median(numbers) < _LAST_YEAR
    # Numbers such as 2021.03 are years and months, unless some have more decimals or a later "month".
    hundredths = np.round(100 * (numbers % 1), 6) if are_years else numbers
    if are_years and ((hundredths > 12) | (hundredths % 1 > 0)).any():
        sheet.take("release_date"), sheet.take("recapture_date")
    elif np.median(numbers) <= _FIRST_YEAR:
        sheet.take("release_date"), sheet.take("recapture_date")
        sheet.convert(TIME, time_unit, "years", *_DATES)
    else:
        _take_calendar_dates(sheet)


def _time_columns(sheet: FishSheet) -> list[int]:
    return sheet.candidates("years") or sheet.headed(hints_at_time)


def _take_times(sheet: FishSheet, time_unit: str | None, is_seasonal: bool) -> None:
    """Put the ``years`` at large among the values. They are from the dates, or else from a column of their own."""
    has_dates = bool(sheet.candidates("release_date")) and (
        bool(sheet.candidates("recapture_date")) or not _time_columns(sheet)
    )
    if "years" in sheet.named or not has_dates:
        if is_seasonal:
            raise StudyError(fit_messages.seasons_need_times_of_year("growth.seasonal"))
        sheet.take("years", _time_columns(sheet))
        sheet.convert(TIME, time_unit, "years", "years")
        return
    _take_dates(sheet, time_unit)
    start, end = map(sheet.by_row, _DATES)
    years = end - start
    is_lacking = np.isnan(years) & (sheet.values["recapture"] > 0)
    if is_lacking.any() and _time_columns(sheet):
        sheet.take("years", _time_columns(sheet))
        sheet.convert(TIME, time_unit, "years", "years")
        written = sheet.by_row("years")
        if (both := (years > 0) & (written > 0)).any():
            ratio = float(np.median(written[both] / years[both]))
            if not 1 / _AGREEMENT < ratio < _AGREEMENT:
                raise StudyError(fit_messages.times_disagree(sheet.key, sheet.path, sheet.header("years"), ratio))
        years = np.where(is_lacking, written, years)
    else:
        sheet.read["years"] = sheet.read["recapture_date"]
    del sheet.values["release_date"], sheet.values["recapture_date"]
    if (is_backwards := years < 0).sum() > _MOST_SLIPS * np.isfinite(years).sum():
        release, recapture = map(sheet.header, _DATES)
        raise StudyError(fit_messages.recaptured_before_release("growth.columns", sheet.path, release, recapture))
    sheet.values["years"], sheet.scales["years"] = years, 1.0
    if is_seasonal:
        start = np.where(np.isnan(start), end - years, start)
        sheet.values["release_date"], sheet.scales["release_date"] = start % 1, 1.0
    sheet.leave_out_slips(is_backwards)


def _require_one_unit(sheet: FishSheet) -> None:
    """Fish do not shrink by much, and few tagged fish grow to several times their length."""
    ratios = sheet["recapture"] / sheet["release"]
    low, usual, high = np.quantile(ratios, [0.1, 0.5, 0.9]).tolist()
    is_inch = low > _INCH and high < 2 * low and sheet.scales["release"] == sheet.scales["recapture"]
    if not _LEAST_RATIO < usual < _MOST_RATIO or (is_inch and not sheet.options.unit):
        headers = sheet.header("release"), sheet.header("recapture")
        raise StudyError(fit_messages.tag_units_differ(sheet.key, sheet.path, *headers, usual))


def read_tags(sheet: FishSheet, time_unit: str | None, is_seasonal: bool) -> Tags:
    sheet.take_lengths("release", "recapture")
    _take_times(sheet, time_unit, is_seasonal)
    sheet.keep_complete("recapture", positive=("release", "recapture", "years"))
    sheet.require_fish()
    _require_one_unit(sheet)
    sheet.leave_out_codes("release", "recapture")
    if (is_too_long := sheet["years"] > _LONGEST_AT_LARGE).mean() > _MOST_SLIPS:
        longest = float(sheet["years"].max())
        raise StudyError(fit_messages.times_not_years(sheet.key, sheet.path, sheet.header("years"), longest))
    sheet.leave_out_slips(is_too_long | impossible_tags(sheet["release"], sheet["recapture"]))
    sheet.require_fish()
    if np.median(sheet["recapture"] - sheet["release"]) <= 0:
        raise StudyError(fit_messages.no_growth_seen(sheet.key, sheet.path))
    start = sheet["release_date"] if is_seasonal else np.zeros(sheet["years"].size)
    return Tags(sheet["release"], sheet["recapture"], start, start + sheet["years"])

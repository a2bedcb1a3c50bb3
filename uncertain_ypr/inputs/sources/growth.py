"""``[growth]``: Linf and K from aged fish, from tags or from dated lengths."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr

from uncertain_ypr.errors import Fault, StudyError
from uncertain_ypr.inputs.fish import messages
from uncertain_ypr.inputs.fish.sheet import FishSheet
from uncertain_ypr.inputs.keys.fields import Positive, Switch, Text, Whole, any_case
from uncertain_ypr.inputs.lengths.keys import ClassMark, SheetLayout
from uncertain_ypr.inputs.lengths.sample import read_sheet
from uncertain_ypr.inputs.sources.from_fish import FromFish, Reading

from .source import Context

Data = Literal["ages", "tags", "lengths"]
TimeUnit = Literal["years", "months", "days"]
GrowthColumn = Literal[
    "length", "age", "count", "date", "release", "recapture", "years", "release_date", "recapture_date"
]  # fmt: skip
_COLUMNS = {
    "ages": ("length", "age", "count"),
    "tags": ("release", "recapture", "years", "release_date", "recapture_date"),
    "lengths": ("length", "count", "date"),
}
_KEYS_OF = {
    "ages": ("min_length",),
    "lengths": ("pulses", "samples", "class_mark", "class_width", "layout", "plus_group"),
}
_FEWEST_FOR_SPREAD = 50  # rows. Fewer may well be the mean length at each age
_OLDEST, _LONGEST_AT_LARGE = 150, 40  # years
_LONG_AT_BIRTH = 0.2  # of Linf


class GrowthFromFish(FromFish):
    """Growth, fitted to aged fish, to tags or to dated lengths."""

    key = "growth"
    parameters = ("Linf", "K", "t0", "Linf_cv")

    data: Annotated[Data, any_case(Data)] | None = Field(default=None, alias="from", title="Fitted to")
    """By default tags or ages, if the sheet has their columns, and else dated lengths."""
    columns: dict[GrowthColumn, Text | Whole] | None = None
    """Headers, or positions from 1. Ages have length and age; lengths have length, count and date; tags have release,
    recapture and years, or release_date and recapture_date."""
    seasonal: Switch | None = None
    """Whether growth follows the seasons: by default not."""
    pulses: Annotated[Whole, Field(ge=1, le=2)] | None = None
    """Of recruits in a year, for lengths: by default 1, unless 2 fit clearly better."""
    min_length: Positive | None = None
    """For ages: the smallest length that the sample could hold, in the study's unit."""
    time_unit: Annotated[TimeUnit, any_case(TimeUnit)] | None = None
    """Of the ages or the times at large: by default that of the header, or else years."""
    samples: Annotated[list[Text | Whole], Field(min_length=1)] | None = None
    """For lengths: the years to use. By default, all."""
    class_mark: Annotated[ClassMark, any_case(ClassMark)] | None = None
    """For lengths: whether a length is its class's middle (the default), or its lower or upper limit."""
    class_width: Positive | None = None
    layout: Annotated[SheetLayout, any_case(SheetLayout)] | None = None
    plus_group: Switch | None = None

    _found: str = PrivateAttr("lengths")

    def _recognised(self, sheet: FishSheet) -> str:
        if "date" in self.named:
            return "lengths"
        if "age" not in self.named and sheet.candidates("release") and sheet.candidates("recapture"):
            return "tags"
        return "ages" if sheet.candidates("age") else "lengths"

    def settled(self, context: Context) -> Self:
        sheet, known = self.open(context), self.but()
        known._found = self.data or self._recognised(sheet)
        known._lacks = frozenset({"ages": (), "tags": ("t0", "Linf_cv"), "lengths": ("t0",)}[known._found])
        if known._found == "ages" and "count" not in self.named and "Linf_cv" not in context.parameters:
            aged = np.count_nonzero(~np.isnan(sheet.take("age")))
            known._lacks = frozenset({"Linf_cv"} if aged < _FEWEST_FOR_SPREAD else ())
        if faults := list(known._keys_of_other_data()):
            raise StudyError(*faults)
        return known

    def _keys_of_other_data(self) -> Iterator[Fault]:
        for name in self.named.keys() - _COLUMNS[self._found]:
            yield messages.column_of_other_data("growth.columns", name, self._found, _COLUMNS[self._found])
        for data, keys in _KEYS_OF.items():
            if data != self._found:
                given = [key for key in keys if getattr(self, key) and (key, self.pulses) != ("pulses", 1)]
                yield from (messages.only_for(f"growth.{key}", data) for key in given)

    def _require_years(self, sheet: FishSheet, name: str, most: float) -> None:
        if (longest := float(sheet[name].max())) > most:
            header = sheet.table.label(sheet.read[name])
            raise StudyError(messages.times_not_years(self.key, sheet.table.path, header, longest))

    def _from_ages(self, context: Context) -> Reading:
        from uncertain_ypr.fitting.ages import Retention, fit_ages, slips
        from uncertain_ypr.inputs.fish.gear import retention_by_gear

        sheet, stated = self.open(context), self.stated(context)
        sheet.take_length("length")
        sheet.take_time("age", self.time_unit)
        sheet.keep_complete("length")
        self.require_fish(sheet, "age")
        self._require_years(sheet, "age", _OLDEST)
        sheet.leave_out_slips(slips(sheet.values["age"], sheet.values["length"]))
        ages, lengths, path = sheet["age"], sheet["length"], sheet.table.path
        if (count := np.unique(ages).size) < (fewest := max(len({"Linf", "K", "t0"} - stated.keys()), 2)):
            raise StudyError(messages.too_few_ages(self.key, path, count, fewest))
        if np.cov(ages, lengths)[0, 1] <= 0:
            raise StudyError(messages.no_growth_seen(self.key, path))
        if self.seasonal and np.unique(np.round(ages % 1, 2)).size < 3:
            raise StudyError(messages.seasons_need_times_of_year("growth.seasonal"))
        if self.min_length and (short := int((lengths < self.min_length).sum())):
            raise StudyError(messages.fish_below_smallest("growth.min_length", path, short, self.min_length))
        retention = Retention(self.min_length) if self.min_length else retention_by_gear(context, lengths)
        if retention:
            sheet.table.notes.append(f"The fit allows for the lack of fish shorter than about {retention.length:g}.")
        fit = fit_ages(ages, lengths, stated, retention, bool(self.seasonal))
        at_birth = -math.expm1(fit.best["K"] * fit.best["t0"])
        doubts = [messages.young_fish_missed(fit.best["t0"], at_birth)] if at_birth > _LONG_AT_BIRTH else []
        return self.reading("ages", sheet, fit, *doubts)

    def _from_tags(self, context: Context) -> Reading:
        from uncertain_ypr.fitting.tags import fit_tags, slips

        sheet, stated = self.open(context), self.stated(context)
        sheet.take_length("release")
        sheet.take_length("recapture")
        has_dates = "years" not in self.named and bool(sheet.candidates("release_date"))
        if has_dates:
            sheet.take_dates("release_date", "recapture_date")
        elif self.seasonal:
            raise StudyError(messages.seasons_need_times_of_year("growth.seasonal"))
        else:
            sheet.take_time("years", self.time_unit)
        sheet.keep_complete("release", "recapture", "years")
        self.require_fish(sheet, "release")
        if has_dates:
            sheet.leave_out_slips(sheet["recapture_date"] < sheet["release_date"])
        else:
            self._require_years(sheet, "years", _LONGEST_AT_LARGE)
        sheet.leave_out_slips(slips(sheet["release"], sheet["recapture"]))
        self.require_fish(sheet, "release")
        times = (sheet["release_date"], sheet["recapture_date"]) if has_dates else (0 * sheet["years"], sheet["years"])
        if np.median(sheet["recapture"] - sheet["release"]) <= 0 or np.median(times[1] - times[0]) <= 0:
            raise StudyError(messages.no_growth_seen(self.key, sheet.table.path))
        fit = fit_tags(sheet["release"], sheet["recapture"], *times, stated, bool(self.seasonal))
        return self.reading("tags", sheet, fit, messages.growth_from_tags())

    def _from_lengths(self, context: Context) -> Reading:
        from uncertain_ypr.fitting.cohorts import Assumed
        from uncertain_ypr.fitting.dated_lengths import fit_dated_lengths
        from uncertain_ypr.inputs.fish.dated import dated_lengths

        columns = {"sample" if name == "date" else name: header for name, header in self.named.items()}
        path, stated = context.path(self.file), self.stated(context)
        sample = read_sheet(path, self.as_lengths(columns=columns), context.units, by_date=True)
        data = dated_lengths(self.key, path, sample)
        assumed = Assumed(self.pulses or 1, bool(self.seasonal), context.model.curve in ("normal", "lognormal"))
        fit = fit_dated_lengths(data, assumed, stated, may_have_two_pulses=self.pulses is None)
        doubts = [messages.two_pulses_fit_better()] if fit.pulses != assumed.pulses and not fit.shows_no_growth else []
        return Reading("lengths", fit, sample.account, [*sample.notices, *doubts])

    def read(self, context: Context) -> Reading:
        return {"ages": self._from_ages, "tags": self._from_tags, "lengths": self._from_lengths}[self._found](context)


SOURCE = GrowthFromFish

"""``[growth]``: Linf and K from aged fish, from tags or from dated lengths."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr

from uncertain_ypr.biology.growth import length_at_age
from uncertain_ypr.errors import Fault, Notice, StudyError
from uncertain_ypr.fitting.fit import FishFit, Scatter
from uncertain_ypr.inputs.fish import fit_messages
from uncertain_ypr.inputs.fish.messages import Heading
from uncertain_ypr.inputs.fish.sheet import FishSheet
from uncertain_ypr.inputs.fish.units import LENGTH
from uncertain_ypr.inputs.fish.unread import groups_that_differ, looks_like_ages, may_be_ages, numbers_in
from uncertain_ypr.inputs.keys.fields import Positive, Switch, Text, Whole, any_case
from uncertain_ypr.inputs.keys.gear import GEAR_PARAMETERS
from uncertain_ypr.inputs.lengths.keys import ClassMark, SheetLayout
from uncertain_ypr.inputs.lengths.sample import read_sheet
from uncertain_ypr.inputs.lengths.words import Role, role_of
from uncertain_ypr.inputs.sources.from_fish import FromFish, Reading
from uncertain_ypr.support.arrays import Floats

from .source import Context

Data = Literal["ages", "tags", "lengths"]
TimeUnit = Literal["years", "months", "weeks", "days"]
Design = Literal["random", "by_length"]
Spread = Literal["growing", "constant", "both"]
GrowthColumn = Literal[
    "length", "age", "count", "date", "release", "recapture", "years", "release_date", "recapture_date"
]  # fmt: skip
_COLUMNS = {
    "ages": ("length", "age", "count"),
    "tags": ("release", "recapture", "years", "release_date", "recapture_date"),
    "lengths": ("length", "count", "date"),
}
_KEYS_OF = {
    "ages": ("min_length", "design", "spread"),
    "lengths": ("pulses", "samples", "class_mark", "class_width", "layout", "plus_group"),
}
_FEWEST_FOR_SPREAD = 50  # rows. Fewer may well be the mean length at each age
_LONG_AT_BIRTH, _LONGEST_NEWBORN = 0.2, 0.4  # of Linf. Sharks and rays are born at up to about the latter


class GrowthFromFish(FromFish):
    """Growth, fitted to aged fish, to tags or to dated lengths."""

    key = "growth"
    parameters = ("Linf", "K", "t0", "L0", "Linf_cv")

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
    design: Annotated[Design, any_case(Design)] | None = Field(default=None, title="How fish were chosen for ageing")
    """At random, or a set number from each class of length. By default, the fish without an age tell which."""
    spread: Annotated[Spread, any_case(Spread)] | None = Field(default=None, title="Spread of length at age")
    """Whether it grows with length or is constant. By default it grows, and both are used if that fits poorly."""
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
    _lacks: frozenset[str] = PrivateAttr(frozenset({"L0"}))

    @property
    def reads(self) -> tuple[str, ...]:
        return (*self.parameters, *GEAR_PARAMETERS, "M")

    def _recognised(self, sheet: FishSheet) -> str:
        """What the sheet holds, by the columns that the study names, or else by its headers."""
        if "age" in self.named or "date" in self.named:
            return "ages" if "age" in self.named else "lengths"
        if self.named.keys() & _COLUMNS["tags"] or (sheet.candidates("release") and sheet.candidates("recapture")):
            return "tags"
        return "ages" if sheet.candidates("age") else "lengths"

    def settled(self, context: Context) -> Self:
        sheet, known = self.open(context), self.but()
        known._found = self.data or self._recognised(sheet)
        lacks = {"tags": {"t0", "L0", "Linf_cv"}, "lengths": {"t0", "L0"}}.get(known._found)
        if lacks is None:
            lacks = {"t0" if "L0" in context.parameters else "L0"}
            is_few = np.isfinite(numbers_in(sheet, sheet.column("age"))).sum() < _FEWEST_FOR_SPREAD
            if is_few and "count" not in self.named and "Linf_cv" not in context.parameters:
                lacks.add("Linf_cv")
        known._lacks = frozenset(lacks)
        if faults := list(known._keys_of_other_data()):
            raise StudyError(*faults)
        return known

    def _keys_of_other_data(self) -> Iterator[Fault]:
        for name in self.named.keys() - _COLUMNS[self._found]:
            yield fit_messages.column_of_other_data("growth.columns", name, self._found, _COLUMNS[self._found])
        for data, keys in _KEYS_OF.items():
            if data != self._found:
                given = [key for key in keys if getattr(self, key) and (key, self.pulses) != ("pulses", 1)]
                yield from (fit_messages.only_for(f"growth.{key}", data) for key in given)

    def _require_a_curve(self, sheet: FishSheet, free: int) -> None:
        """Raises :class:`StudyError` unless these ages can tell the ``free`` parameters of the curve."""
        ages, lengths = sheet["age"], sheet["length"]
        if (count := np.unique(ages).size) < max(free, 2):
            raise StudyError(fit_messages.too_few_ages(self.key, sheet.path, count, max(free, 2)))
        if np.cov(ages, lengths)[0, 1] <= 0:
            raise StudyError(fit_messages.no_growth_seen(self.key, sheet.path))
        if self.seasonal and np.unique(np.round(ages % 1, 2)).size < 3:
            raise StudyError(fit_messages.seasons_need_times_of_year("growth.seasonal"))
        if self.min_length and (short := int((lengths < self.min_length).sum())):
            raise StudyError(fit_messages.fish_below_smallest("growth.min_length", sheet.path, short, self.min_length))

    def _both_sexes(self, context: Context) -> FishSheet:
        """Fish are chosen for ageing before their sex is known, and those that are only measured seldom have one."""
        where = {header: x for header, x in (self.where or {}).items() if role_of(header) != Role.SEX}
        return self.but(where=where or None).open(context)

    def _young_fish_missed(self, context: Context, fit: FishFit, ages: Floats) -> Iterator[Notice]:
        """A curve that starts high is doubted, unless the study or the newborn fish themselves say where it starts."""
        if self.min_length or context.parameters.keys() & {"t0", "L0"}:
            return
        at_birth = float(length_at_age(0.0, fit.best["K"], fit.best["t0"]))
        if at_birth > (_LONGEST_NEWBORN if ages.min() * fit.best["K"] < 0.05 else _LONG_AT_BIRTH):
            yield fit_messages.young_fish_missed(fit.best["t0"], at_birth)

    def _from_ages(self, context: Context) -> Reading:
        from uncertain_ypr.fitting.ages import AgedFish, fit_ages
        from uncertain_ypr.fitting.chance import ChanceByLength
        from uncertain_ypr.inputs.fish.ages import chance_of_being_aged, read_ages
        from uncertain_ypr.inputs.fish.gear import chance_of_being_caught

        sheet, stated = self.open(context), self.stated(context)
        read_ages(sheet, self.time_unit)
        self._require_a_curve(sheet, free=3 - len(stated.keys() & {"Linf", "K", "t0", "L0"}))
        chances: dict[str, ChanceByLength | None] = {}
        if self.min_length:
            chances["min_length"] = ChanceByLength.from_length(self.min_length)
        else:
            chances["gear"] = chance_of_being_caught(context, sheet["length"])
        if self.design != "random":
            chances["length_class"] = chance_of_being_aged(self._both_sexes(context), self.design, sheet.notices)
        chosen_by = {name: chance for name, chance in chances.items() if chance}
        sheet.table.notes += map(fit_messages.note_on_choice, chosen_by)
        fish = AgedFish(sheet["age"], sheet["length"], list(chosen_by.values()))
        fit = fit_ages(fish, stated, self.spread, bool(self.seasonal), context.seed)
        sheet.notices += self._young_fish_missed(context, fit, fish.ages)
        return Reading.of("ages", sheet, fit)._replace(chosen_by=list(chosen_by))

    def _from_tags(self, context: Context) -> Reading:
        from uncertain_ypr.fitting.tags import fit_tags
        from uncertain_ypr.inputs.fish.tags import read_tags

        sheet, is_seasonal = self.open(context), bool(self.seasonal)
        tags = read_tags(sheet, self.time_unit, is_seasonal)
        fit = fit_tags(*tags, self.stated(context), is_seasonal, context.seed)
        assert isinstance(fit.data, Scatter) and fit.data.is_outlier is not None
        if fit.data.is_outlier.any():
            sheet.notices.append(fit_messages.tags_far_from_curve(sheet.path, sheet.lines(fit.data.is_outlier)))
        if not self.data:
            unread = (sheet.table.label(column) for column in sheet.candidates("age"))
            sheet.notices += (fit_messages.ages_unread(sheet.path, header, "tags") for header in unread)
        sheet.notices += [*groups_that_differ(sheet, tags.release, fit.data.residuals), fit_messages.growth_from_tags()]
        return Reading.of("tags", sheet, fit)

    def _ask_about_ages(self, sheet: FishSheet) -> Iterator[Notice]:
        """Ages tell growth far better than dated lengths do. So a column that may hold them is never passed over."""
        for column in sheet.candidates("age"):
            yield fit_messages.ages_unread(sheet.path, sheet.table.label(column), "lengths")
        for column in may_be_ages(sheet):
            header = sheet.table.label(column)
            if "date" not in self.named and looks_like_ages(sheet, column):
                raise StudyError(fit_messages.ages_in_doubt("growth.columns", sheet.path, header))
            yield fit_messages.ages_unread(sheet.path, header, "lengths")

    def _from_lengths(self, context: Context) -> Reading:
        from uncertain_ypr.fitting.cohorts import Assumed
        from uncertain_ypr.fitting.dated_lengths import fit_dated_lengths
        from uncertain_ypr.inputs.fish.dated import dated_lengths

        notices = [] if self.data else list(self._ask_about_ages(self.open(context)))
        columns = {"sample" if name == "date" else name: header for name, header in self.named.items()}
        path, stated = context.path(self.file), self.stated(context)
        try:
            sample = read_sheet(path, self.as_lengths(columns=columns), context.units, by_date=True)
        except StudyError as error:
            if self.data or "date" in self.named:
                raise
            raise StudyError(*error.faults, fit_messages.read_as_dated_lengths(self.key, path)) from None
        if not self.unit and "length" in sample.account.columns:  # the reader of lengths knows only the usual units
            LENGTH.shown(Heading(self.key, path, sample.account.columns["length"]), None, notices)
        data = dated_lengths(self.key, path, sample)
        assumed = Assumed(self.pulses or 1, bool(self.seasonal), context.model.curve in ("normal", "lognormal"))
        fit = fit_dated_lengths(data, assumed, stated, context.seed, may_have_two_pulses=self.pulses is None)
        if fit.pulses != assumed.pulses and not fit.shows_no_growth:
            notices.append(fit_messages.two_pulses_fit_better())
        return Reading("lengths", fit, sample.account, [*sample.notices, *notices])

    def read(self, context: Context) -> Reading:
        return {"ages": self._from_ages, "tags": self._from_tags, "lengths": self._from_lengths}[self._found](context)


SOURCE = GrowthFromFish

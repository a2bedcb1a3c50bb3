"""What ``[growth]``, ``[maturity]`` and ``[weight]`` have in common."""

import hashlib
from abc import abstractmethod
from collections.abc import Collection, Mapping, Sequence
from typing import Annotated, Any, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import Field, PrivateAttr

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.fitting.fit import FishFit
from uncertain_ypr.inputs.fish import fit_messages
from uncertain_ypr.inputs.fish.sheet import FishSheet
from uncertain_ypr.inputs.fish.stages import StageCount
from uncertain_ypr.inputs.fish.unread import counts_passed_over
from uncertain_ypr.inputs.keys.fields import Switch, Text, any_case
from uncertain_ypr.inputs.keys.glossary import quantity, split_name
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.keys.units import Length
from uncertain_ypr.inputs.lengths.keys import Labels, Lengths, Where
from uncertain_ypr.inputs.tables import MAX_TABLE_BYTES, Account
from uncertain_ypr.inputs.tables.text import read_bytes
from uncertain_ypr.support.arrays import Columns, Floats, StudyData
from uncertain_ypr.support.names import fold

from .source import Context, Drawn, Source

_MOST_REMEMBERED = 8
_remembered: dict[str, "Reading"] = {}  # so that the app does not fit again at each key that is typed


class Reading(NamedTuple):
    """A fit, with what it was fitted to: ages, tags, lengths, stages or weights.

    ``chosen_by`` has what the fit of ages allows for: "min_length" or "gear", and "length_class".
    """

    data: str
    fit: FishFit
    account: Account
    notices: list[Notice]
    stages: Sequence[StageCount] = ()
    chosen_by: Sequence[str] = ()

    @classmethod
    def of(cls, data: str, sheet: FishSheet, fit: FishFit) -> "Reading":
        account = sheet.account()
        return cls(data, fit, account, [*sheet.notices, *counts_passed_over(sheet)])


class Fitted(Drawn):
    """A fit's joint draws. They are sorted, so that a stratified design covers the first parameter evenly."""

    def __init__(self, key: str, names: list[str], reading: Reading) -> None:
        self.key, self.names, self.data, self.fit = key, names, reading.data, reading.fit
        self.stages, self.chosen_by, self.accounts = reading.stages, reading.chosen_by, [reading.account]
        self.notices = [*reading.notices, *fit_messages.of_status(key, self.data, self.fit)]
        self.description = f"fitted to the {self.data} of {self.fit.n:,} fish in {reading.account.file}"
        self.varying = [name for name in names if np.ptp(self.fit.draws[name]) > 0]
        self.dimensions = self.varying[:1]
        order = np.argsort(self.fit.draws[self.varying[0]], kind="stable") if self.varying else slice(None)
        self.columns = {name: draws[order] for name, draws in self.fit.draws.items()}
        self.centre = self._centre()

    def _centre(self) -> dict[str, float]:
        """The best fit or, if that is no typical draw, the draw whose ranks are nearest to the middle."""
        fit = self.fit
        if all(fit.interval(name)[0] <= fit.best[name] <= fit.interval(name)[1] for name in self.varying):
            return {name: fit.best[name] for name in self.columns}
        ranks = np.array([np.argsort(np.argsort(self.columns[name])) for name in self.varying])
        row = np.argmin(((ranks - ranks.shape[1] / 2) ** 2).sum(axis=0))
        return {name: float(column[row]) for name, column in self.columns.items()}

    @property
    def factor(self) -> str:
        return self.key

    def values(self, u: list[Floats], n: int) -> Columns:
        share = u[0] if u else np.zeros(n)
        return {name: x[np.minimum(share * x.size, x.size - 1).astype(np.int64)] for name, x in self.columns.items()}


class FromFish(Source):
    """Parameters that are fitted to a sheet of the user's own fish."""

    is_list = False
    takes_priors = True
    parameters: ClassVar[tuple[str, ...]]
    """All that it can give."""

    file: Text
    where: Where | None = None
    """header or position = a value or a list: only these rows are read, such as those of the females."""
    unit: Annotated[Length, any_case(Length)] | None = Field(default=None, title="Unit of length in the file")
    """By default that of the header, or else the study's."""
    missing: Labels | None = None
    """The codes that stand for no value, such as [-9, 99]."""
    header: Switch | None = None
    """Whether the first row of numbers is a header, where the file leaves doubt."""

    _lacks: frozenset[str] = PrivateAttr(frozenset())  # what its data cannot tell, or a scenario replaces

    @classmethod
    def respelt(cls, table: StudyData, as_parameters: Any) -> StudyData:
        if not isinstance(columns := table.get("columns"), dict):
            return table
        spelt = {fold(key).replace("date", "_date").lstrip("_"): header for key, header in columns.items()}
        return table | {"columns": spelt if len(spelt) == len(columns) else columns}

    @property
    def named(self) -> dict[str, str | int]:
        return dict(getattr(self, "columns", None) or {})

    @property
    def fitted(self) -> list[str]:
        return [name for name in self.parameters if name not in self._lacks]

    def gives(self, stated: Mapping[str, Parameter]) -> list[str]:
        return [name for name in self.fitted if name not in stated or not stated[name].is_fixed]

    def without(self, quantities: Collection[str]) -> Self:
        rest = self.but()
        rest._lacks = self._lacks | {name for name in self.parameters if quantity(name) in quantities}
        return rest

    def remedy(self, name: str) -> str:
        return f"give {name} a prior under [parameters], or check the fish in {self.file}"

    def as_lengths(self, **keys: Any) -> Lengths:
        """Its keys as the reader of sheets takes them."""
        shared = {key: value for key, value in self if key in Lengths.model_fields and key != "columns"}
        options = Lengths.model_construct(**shared, **keys)
        options._key = self.key
        return options

    def open(self, context: Context) -> FishSheet:
        return FishSheet(context.path(self.file), self.as_lengths(columns=self.named), self.named, context.units)

    def stated(self, context: Context) -> dict[str, Any]:
        """Each of its parameters that the study holds, as a number, or has a prior for."""
        from uncertain_ypr.fitting.priors import from_quantiles

        given = {name: context.parameters[name] for name in self.fitted if name in context.parameters}
        if faults := [
            fit_messages.no_prior(f"parameters.{name}", name, self.key)
            for name, p in given.items()
            if p.values or p.estimator
        ]:
            raise StudyError(*faults)
        return {name: p.value if p.is_fixed else from_quantiles(context.quantiles(name)) for name, p in given.items()}

    @abstractmethod
    def read(self, context: Context) -> Reading:
        """Read the sheet, and fit it. Raises :class:`StudyError`."""

    @property
    def reads(self) -> tuple[str, ...]:
        """The study's parameters on which its fit may depend."""
        return self.parameters

    def as_drawn(self, names: list[str], reading: Reading) -> Fitted:
        return Fitted(self.key, names, reading)

    def _digest(self, context: Context) -> str:
        """Of all that decides its fit."""
        stated = {name: x for name, x in context.parameters.items() if split_name(name)[0] in self.reads}
        settings = repr((self, self.fitted, stated, context.units, context.model, context.gears, context.seed))
        return hashlib.sha256(settings.encode() + read_bytes(context.path(self.file), MAX_TABLE_BYTES)).hexdigest()

    def load(self, context: Context) -> Fitted:
        from threadpoolctl import threadpool_limits

        self.stated(context)  # so that the priors are warned of even if the fit is remembered
        if not (reading := _remembered.get(digest := self._digest(context))):
            with threadpool_limits(1, "blas"):  # the order of its sums would otherwise depend on the number of cores
                reading = self.read(context)
            if len(_remembered) >= _MOST_REMEMBERED:
                _remembered.clear()
            _remembered[digest] = reading
        return self.as_drawn(self.gives(context.parameters), reading)

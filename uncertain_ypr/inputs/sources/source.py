"""What a source of draws is. Each module of this package with a ``SOURCE`` is one, and gets a table of the study."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Self

from uncertain_ypr.errors import Fault, Notice
from uncertain_ypr.inputs.keys.gear import Gear
from uncertain_ypr.inputs.keys.glossary import Term, quantity
from uncertain_ypr.inputs.keys.model_options import FileOptions, ModelOptions
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.inputs.origin import locate
from uncertain_ypr.inputs.tables.account import Account
from uncertain_ypr.support.arrays import Columns, Floats, StudyData
from uncertain_ypr.support.probability import midpoints

Place = tuple[Any, str | int]  # a table or a list of a study's data, and the key in it at which a file is named


@dataclass(frozen=True)
class Context:
    """What a source may know of the rest of the study."""

    folder: Path
    units: Units
    term: Callable[[str], Term]
    parameters: Mapping[str, Parameter]
    model: ModelOptions
    gears: Sequence[Gear]  # of a study that has several
    seed: int
    max_excluded: float | None
    quantiles: Callable[[str], Callable[[Floats], Floats]]  # of an uncertain one of ``parameters``

    def path(self, file: str) -> Path:
        return locate(file, self.folder)


class Drawn(ABC):
    """A source that was read. It is one factor, with a dimension of the unit cube for each of ``dimensions``."""

    names: list[str]
    varying: list[str]  # those of ``names`` that are not the same in every draw
    dimensions: list[str]
    centre: dict[str, float]
    description: str  # for the table of inputs
    notices: Sequence[Notice] = ()
    accounts: Sequence[Account] = ()

    @property
    def factor(self) -> str:
        return "+".join(self.varying)

    @abstractmethod
    def values(self, u: list[Floats], n: int) -> Columns:
        """Each parameter at ``n`` points, of which ``u`` has a column for each dimension."""

    def following(self, own: Columns, values: Columns) -> Columns:
        """Its parameters that must move because a scenario has replaced another of them.

        ``own`` are its values as it drew them, and ``values`` are the scenario's.
        """
        return {}

    def grid(self, levels: int) -> Floats:
        """The points of one dimension in a full grid."""
        return midpoints(levels)


def file_places(table: Mapping[str, Any]) -> Iterator[Place]:
    """Where a table of a study's data names files: under ``file``, as one or as a list."""
    if isinstance(files := table.get("file"), list):
        yield from ((files, place) for place, file in enumerate(files) if isinstance(file, str))
    elif isinstance(files, str):
        yield table, "file"


class Source(FileOptions, ABC):
    """The keys of one table of the study. Its parameters are drawn together."""

    key: ClassVar[str]
    """The table's name."""
    is_list: ClassVar[bool] = True
    """A study may have several, each under [[double brackets]]."""
    takes_priors: ClassVar[bool] = False
    """What it gives may also stand under [parameters], where it is a prior."""

    @classmethod
    def places(cls, table: Mapping[str, Any]) -> Iterator[Place]:
        """Where its data, which may not have been checked yet, names files."""
        return file_places(table)

    @classmethod
    def respelt(cls, table: StudyData, as_parameters: Callable[[str], StudyData]) -> StudyData:
        """``as_parameters`` gives one of its inner tables with each key in a parameter's own spelling."""
        return table

    @property
    def files(self) -> list[str]:
        return [holder[key] for holder, key in self.places(self.model_dump())]

    @abstractmethod
    def gives(self, stated: Mapping[str, Parameter]) -> list[str]:
        """The names of its parameters. ``stated`` are those under [parameters]."""

    def settled(self, context: Context) -> Self:
        """With whatever its files must tell before :meth:`gives` can. Raises :class:`StudyError`."""
        return self

    @abstractmethod
    def load(self, context: Context) -> Drawn:
        """Read its files. Raises :class:`StudyError`."""

    def without(self, quantities: Collection[str]) -> Self | None:
        """For a scenario that gives these quantities itself. None if nothing would be left."""
        return None if all(quantity(name) in quantities for name in self.gives({})) else self

    def faults(self) -> Iterator[Fault]:
        """What is wrong with its keys, taken together."""
        yield from ()

    def remedy(self, name: str) -> str:
        """What to do if some of its draws of a parameter are impossible."""
        return f"give {name} under [parameters]"

"""What the sources share that take each parameter from a column of a table."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field

from uncertain_ypr.errors import Fault, Notice, StudyError
from uncertain_ypr.inputs.keys.fields import Text, any_case
from uncertain_ypr.inputs.keys.glossary import quantity
from uncertain_ypr.inputs.keys.header_units import stated_unit
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.tables.table import Table
from uncertain_ypr.support.arrays import Floats, StudyData
from uncertain_ypr.support.names import fold

from . import messages
from .source import Context, Source

OwnScale = Literal["natural", "log", "logit", "logit_steepness"]
_LEAST_STEEPNESS, _STEEPNESS_SPAN = 0.2, 0.8


class ByColumns(Source):
    """Parameters that are drawn together from a table."""

    file: Text | Annotated[list[Text], Field(min_length=1)]
    """A file, or a list of them, such as one for each of Stan's chains."""
    columns: Annotated[dict[str, Text], Field(min_length=1)]
    """parameter = the header of its column."""
    scales: dict[str, Annotated[OwnScale, any_case(OwnScale)]] | None = None
    """parameter = the scale of its column. logit_steepness is FishLife's: the logit of (h - 0.2)/0.8."""

    @classmethod
    def respelt(cls, table: StudyData, as_parameters: Callable[[str], StudyData]) -> StudyData:
        return table | {key: as_parameters(key) for key in ("columns", "scales") if isinstance(table.get(key), dict)}

    def gives(self, stated: Mapping[str, Parameter]) -> list[str]:
        return list(self.columns)

    def without(self, quantities: Collection[str]) -> Self | None:
        columns = {name: header for name, header in self.columns.items() if quantity(name) not in quantities}
        scales = {name: scale for name, scale in (self.scales or {}).items() if name in columns}
        return self.but(columns=columns, scales=scales or None) if columns else None

    def faults(self) -> Iterator[Fault]:
        for name in set(self.scales or ()) - set(self.columns):
            yield messages.scale_without_column("scales", name, self.files)

    def usual_scale(self) -> str:
        return "natural"

    def scale_of(self, name: str) -> str:
        """FishLife gives temperature as it is, and steepness as it is or as a logit, among logarithms."""
        header = fold(self.columns[name])
        if stated := (self.scales or {}).get(name):
            return stated
        if name == "steepness" and header.startswith("logitbound"):
            return "logit_steepness"
        if name == "steepness":
            return "log" if header.startswith(("ln", "log")) and "logit" not in header else "natural"
        return "natural" if name == "temperature" else self.usual_scale()


def to_natural(x: Floats, scale: str) -> Floats:
    from scipy import special  # slow to import, and this module is loaded before compiling starts

    if scale == "log":
        with np.errstate(over="ignore"):  # an infinite value is an impossible draw, and is reported as one
            return np.exp(x)
    if scale == "logit_steepness":
        return np.asarray(_LEAST_STEEPNESS + _STEEPNESS_SPAN * special.expit(x))
    return np.asarray(special.expit(x)) if scale == "logit" else x


def note_scales(table: Table, source: ByColumns) -> None:
    if "logit" in fold(source.columns.get("steepness", "")) and source.scale_of("steepness") == "natural":
        raise StudyError(messages.logit_in_doubt(table.path, source.columns["steepness"]))
    for name in source.columns:
        if name == "steepness" or name in (source.scales or ()):
            table.notes.append(f"{name} is on the {source.scale_of(name)} scale.")


def positions(table: Table, columns: dict[str, str]) -> dict[str, int]:
    return {name: i for name, header in columns.items() if (i := table.find(header)) is not None}


def other_units(table: Table, context: Context, columns: dict[str, int]) -> Iterator[Notice]:
    """Columns whose header states another unit than the study's. Draws are taken as they stand."""
    units = context.units.named
    for name, column in columns.items():
        header, kind = table.headers[column], context.term(name).unit
        if stated := stated_unit(header, kind, units):
            _, conversion = stated
            if conversion.changes_values:
                yield messages.unit_differs(table.path, header, conversion.unit, kind.format(**units))

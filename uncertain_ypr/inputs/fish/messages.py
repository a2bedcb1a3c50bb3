"""The wording of what is wrong or doubtful in a sheet of single fish: its columns, its units and its rows."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from uncertain_ypr.errors import fault, warning
from uncertain_ypr.inputs.lengths.columns import key_of
from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.inputs.tables.account import line_list
from uncertain_ypr.support.names import counted, either, quoted

_LISTED = 12


class Heading(NamedTuple):
    """The header of a column, with the study's table that reads it and the file that it is in."""

    table: str
    path: Path
    text: str


class RowChoice(NamedTuple):
    """A column's header, and the whole key ``where`` that would choose some of its values."""

    header: str
    where: str

    @classmethod
    def of(cls, table: Table, column: int, values: Sequence[str], where: Mapping[str, Any] | None) -> "RowChoice":
        """The new ``where`` keeps what the study's own has already."""
        entries = {**(where or {}), str(key_of(table, column)): values[0] if len(values) == 1 else values}
        pairs = (" = ".join(json.dumps(x, ensure_ascii=False) for x in entry) for entry in entries.items())
        return cls(table.label(column), f"where = {{ {', '.join(pairs)} }}")


def some(labels: Sequence[str]) -> str:
    return quoted(labels[:_LISTED]) + (" and more" if len(labels) > _LISTED else "")


def _rows(lines: Sequence[int]) -> str:
    return f"{counted(len(lines), 'row')} ({line_list(lines, len(lines))})"


# Columns


@fault
def column_in_doubt(key: str, path: Path, name: str, rivals: Sequence[str], headers: Sequence[str]) -> str:
    found = f"{quoted(rivals)} could each hold" if rivals else f"none of {some(headers)} plainly holds"
    what = {
        "release": "length at release",
        "recapture": "length at recapture",
        "years": "time at large",
        "examined": "number of fish that were examined",
        "mature": "number or share of mature fish",
    }.get(name, name.replace("_", " "))
    return f'{key}: in {path}, {found} the {what}. Name it with columns = {{ {name} = "..." }}.'


@fault
def several_stocks(key: str, path: Path, choice: RowChoice, labels: Sequence[str]) -> str:
    return f'{key}: "{choice.header}" in {path} has {some(labels)}. Choose with {choice.where}.'


@warning("groups_differ")
def groups_differ(key: str, path: Path, choice: RowChoice, labels: Sequence[str]) -> str:
    return (
        f'{path.name}: [{key}] pools the fish whose "{choice.header}" is {some(labels)}, and these differ beyond '
        f"chance. To fit the largest group alone, give {choice.where}."
    )


@warning("groups_differ")
def sexes_differ(key: str, path: Path, choice: RowChoice, *, with_young: bool) -> str:
    fish = "the females and the unsexed young" if with_young else "the females alone"
    return (
        f'{path.name}: [{key}] pools the sexes of "{choice.header}", and these differ beyond chance. SPR is about the '
        f"females. To fit {fish}, give {choice.where}."
    )


@warning("groups_differ")
def coded_sexes_differ(key: str, path: Path, choice: RowChoice, labels: Sequence[str]) -> str:
    return (
        f'{path.name}: [{key}] pools the sexes {some(labels)} of "{choice.header}", and these differ beyond chance. '
        f'SPR is about the females. If they are "{labels[0]}", give {choice.where}, and else put their code there.'
    )


@warning("samples_differ")
def samples_differ(key: str, path: Path, headers: Sequence[str]) -> str:
    return (
        f"{path.name}: the fish of [{key}] differ beyond chance by {quoted(headers)}. They are pooled and taken as "
        "independent, so the fit's ranges may be too narrow."
    )


@warning("counts_unread")
def counts_unread(key: str, path: Path, header: str) -> str:
    return (
        f'{path.name}: [{key}] takes each row for one fish. If "{header}" counts fish that are alike, give '
        f'columns = {{ count = "{header}" }}.'
    )


# Units


@fault
def unit_not_known(key: str, heading: Heading, word: str, units: Sequence[str]) -> str:
    return (
        f'{key}: "{heading.text}" in {heading.path} says "{word}", which may be a unit that is not known here. Give '
        f"{key.partition('.')[2]} = {quoted(units, 'or')}. If the column is in none of these, convert it first."
    )


@warning("unit_assumed")
def word_may_be_unit(heading: Heading, word: str, key: str) -> str:
    usual = "years" if key == "time_unit" else "the study's unit"
    return (
        f'{heading.path.name}: "{heading.text}" is taken to be in {usual}, as "{word}" is no unit that is known here. '
        f"Give {key} under [{heading.table}] to say which it is in."
    )


@warning("unit_overruled")
def header_overruled(heading: Heading, shown: str, key: str, stated: str) -> str:
    return (
        f'{heading.path.name}: the header "{heading.text}" says {shown}, but [{heading.table}] has {key} = "{stated}", '
        f"so the column is read in {stated}."
    )


@fault
def several_units(key: str, path: Path, header: str, labels: Sequence[str]) -> str:
    return f'{key}: "{header}" in {path} has several units: {some(labels)}. Convert all rows to one of them.'


# Rows


@fault
def date_unreadable(path: Path, label: str) -> str:
    return f'{path}: "{label}" is no date with a year and a month. Write it as 2024-03-15, or as a decimal year.'


@warning("date_order")
def date_order_chosen(path: Path, style: str) -> str:
    return f"{path.name}: the dates are in doubt, and were read {style}. If wrongly, write them as 2024-03-15."


@fault
def negative_measure(path: Path, line: int, header: str, value: float) -> str:
    return f'{path}, line {line}: "{header}" is {value:g}. If that is a code for no value, give missing = [{value:g}].'


@fault
def counts_not_whole(path: Path, header: str) -> str:
    return f'{path}: "{header}" must count the fish that were measured, in whole numbers, and not a raised catch.'


@warning("fish_lack_a_value")
def rows_lack_a_value(key: str, path: Path, header: str, lines: Sequence[int]) -> str:
    return f'{path.name}: [{key}] left out {_rows(lines)} that it could have used, but for an empty or zero "{header}".'


@warning("slips_left_out")
def codes_left_out(key: str, path: Path, header: str, codes: Sequence[float], lines: Sequence[int]) -> str:
    values = [f"{code:g}" for code in codes[:_LISTED]]
    return (
        f'{path.name}: [{key}] left out {_rows(lines)} whose "{header}" is {either(values)}. That is so unlike the '
        "other fish that it must be a slip or a code for no value. To confirm it, give missing = "
        f"[{', '.join(values)}]."
    )


@warning("slips_left_out")
def slips_left_out(key: str, path: Path, lines: Sequence[int]) -> str:
    return (
        f"{path.name}: [{key}] left out {_rows(lines)} far from the other fish. Look there for a slip of the decimal "
        "point, the unit or the date, or for a code that stands for no value."
    )


@fault
def too_few_to_fit(key: str, path: Path, count: int, fewest: int) -> str:
    return f"{key}: {path} has {count} usable fish, and the fit needs at least {fewest}."

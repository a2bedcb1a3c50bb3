"""The ways in which results become the rows of a table.

A field that was never set has no column. A number that is not finite is stored as null, so its cell is empty.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pydantic import BaseModel

from uncertain_ypr.errors import Notice
from uncertain_ypr.summary.advice import Option
from uncertain_ypr.summary.base import Result
from uncertain_ypr.summary.mix import MixOption

from .spreadsheets import Row, Rows
from .stored_order import stored_key

Axis = tuple[str, Sequence[float]]  # its heading and its values


def scalars(result: Result | None, prefix: str = "") -> Row:
    """A cell for each field that holds one value."""
    if result is None:
        return {}
    return {
        prefix + stored_key(result, field): value
        for field, value in result.given().items()
        if not isinstance(value, BaseModel | dict | list)
    }


def parts(**results: Result | None) -> Row:
    """The scalars of each result, with its name before their headings."""
    row: Row = {}
    for name, result in results.items():
        row |= scalars(result, f"{name}_")
    return row


def flattened(result: Result, **inner: Result | None) -> Row:
    """A result's own scalars, and then those of some of its parts."""
    own = {heading: value for heading, value in scalars(result).items() if heading not in inner}
    return own | parts(**inner)


def named_rows(heading: str, results: Mapping[str, Result]) -> Rows:
    """A row for each result, with its name in the first column."""
    return [{heading: name} | scalars(result) for name, result in results.items()]


def lists_of(result: Result) -> dict[str, list[Any]]:
    return {field: value for field, value in result.given().items() if isinstance(value, list)}


def planes_of(result: Result) -> dict[str, list[list[Any]]]:
    return {field: values for field, values in lists_of(result).items() if values and isinstance(values[0], list)}


def column_rows(columns: Mapping[str, Sequence[Any]]) -> Rows:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def surface_rows(across: Axis, down: Axis, planes: Mapping[str, Sequence[Sequence[Any]]]) -> Rows:
    """A row for each point of a surface. A plane is indexed by ``down``, then ``across``."""
    (x_heading, xs), (y_heading, ys) = across, down
    return [
        {x_heading: x, y_heading: y} | {heading: plane[j][i] for heading, plane in planes.items()}
        for j, y in enumerate(ys)
        for i, x in enumerate(xs)
    ]


def path_rows(options: Iterable[tuple[str, Option | MixOption]]) -> Rows:
    """A row for each year of each option's paths."""
    return [
        {"option": name, "phase_in": path.phase_in} | year
        for name, option in options
        for path in (option.path, option.other_path)
        if path
        for year in column_rows(lists_of(path))
    ]


def warning_rows(warnings: Iterable[Notice]) -> Rows:
    return [{"code": warning.code, "message": warning.message} for warning in warnings]

"""Read stored results into their classes, with the fields in the order in which they were stored.

A table's columns follow that order. It differs between releases, and old results must still give the same tables.
"""

from typing import Any, TypeVar

from uncertain_ypr.summary.base import Result
from uncertain_ypr.support.arrays import Json

Kind = TypeVar("Kind", bound=Result)


def stored_key(result: Result, field: str) -> str:
    """A field's key in the JSON. It differs where the key is a word of Python, as ``yield`` is."""
    return type(result).model_fields[field].serialization_alias or field


def _put_in_order(value: Any, stored: Any) -> None:
    if isinstance(value, Result):
        fields = vars(value)
        field_of = {stored_key(value, field): field for field in fields}
        for key in stored:
            if field := field_of.get(key):
                fields[field] = fields.pop(field)  # moves it to the end
                _put_in_order(fields[field], stored[key])
    elif isinstance(value, dict):
        for name, item in value.items():
            _put_in_order(item, stored[name])


def read_in_order(kind: type[Kind], stored: Json) -> Kind:
    result = kind.model_validate(stored)
    _put_in_order(result, stored)
    return result

"""A study as the form holds it: the data that was opened, and the text of every field.

Only what was changed is written into the data, so that whatever the form cannot show stays as it was.
"""

import copy
import itertools
import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import tomli_w

from uncertain_ypr.errors import Fault, StudyError
from uncertain_ypr.inputs.keys.glossary import given_as, quantity
from uncertain_ypr.inputs.sources import SOURCES
from uncertain_ypr.inputs.tables.cells import reading, tidy
from uncertain_ypr.inputs.toml_source import write_toml
from uncertain_ypr.models.registry import BUILTIN
from uncertain_ypr.support.arrays import StudyData
from uncertain_ypr.support.names import recognise

from . import messages
from .fields import FITTED, FROM_FISH, KeyField, Path, Quantity, all_fields, is_mix, key_of, where_tables
from .protocol import Texts

_PARTS = {"exact": ("value",), "percent": ("value", "percent"), "range": ("min", "max")}
_OF_A_SHEET = ("file", "sheet", "decimal", "encoding", "unit", "where")
_WHERE_SEPARATOR = "; "  # a name may well hold a comma


def find(data: Any, path: Path) -> Any:
    for part in path:
        table: Any = dict(enumerate(data)) if isinstance(data, list) else data
        data = table.get(part) if isinstance(table, dict) else None
    return data


def _put(data: Any, path: Path, value: Any) -> None:
    """None removes the key, and any table of a range or of columns that this leaves empty."""
    if value is None:
        if find(data, path) is not None:
            table = find(data, path[:-1])
            del table[path[-1]]
            if not table and len(path) > 2 and path[:-2] != ("gears",):
                _put(data, path[:-1], None)
        return
    for part, following in itertools.pairwise(path):
        if isinstance(data, list):
            if part == len(data):
                data.append({})
            data = data[int(part)]
        else:
            data = data.setdefault(part, [] if isinstance(following, int) else {})
    data[path[-1]] = value


def number(text: str) -> int | float:
    """With either decimal mark, or as a percentage. Raises :class:`StudyError`."""
    bare = tidy(text).removesuffix("%").strip()
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", bare):
        raise StudyError(messages.comma_is_ambiguous(bare))
    value = reading(bare, ".")
    if value is None:
        value = reading(bare, ",")
    if value is None or not math.isfinite(value) or ("." in bare and "," in bare):
        raise StudyError(messages.text_is_no_number(text))
    if text.endswith("%"):
        return float(f"{value / 100:.12g}")
    return int(bare) if re.fullmatch(r"-?\d{1,19}", bare, re.A) else value


def _estimate(name: str, parameters: StudyData) -> StudyData:
    """M is from longevity where that is known, as that is far surer than from growth."""
    keys = {"t0": "pauly", "Lm50": "froese_binohlan"}
    return {"estimator": keys.get(name, "hamel_cope_longevity" if "longevity" in parameters else "hamel_cope_k")}


def _given(base: StudyData, field: Quantity) -> tuple[str | None, Any]:
    table = find(base, field.table) or {}
    name = given_as(field.of, table)
    return name, table.get(name)


def _form_of(value: Any) -> StudyData:
    """A parameter's keys, with nothing in them that the form implies."""
    if value is None:
        return {}
    if not isinstance(value, dict):
        return {"value": value}
    form = dict(value)
    if form.get("dist") == "uniform":
        del form["dist"]
    if isinstance(estimators := form.get("estimator"), list) and len(estimators) == 1:
        form["estimator"] = estimators[0]
    return form


def _how_sure(base: StudyData, field: Quantity, name: str | None, form: StudyData) -> str:
    """The choice beside a number. What the form cannot show is "kept"."""
    if field.fit and field.fit in base and name is None:
        return "fit"
    if field.of in FITTED:
        if name is None and find(base, field.lengths) is not None:
            return "estimate"
    elif field.can_be_estimated and form == _estimate(field.of, base.get("parameters", {})):
        return "estimate"
    if not form:
        return "exact"
    return next((sure for sure, parts in _PARTS.items() if set(form) == set(parts)), "kept")


def _quantity_texts(base: StudyData, field: Quantity) -> Texts:
    name, value = _given(base, field)
    form = _form_of(value)
    sure = _how_sure(base, field, name, form)
    shown = {} if sure == "kept" else form
    texts = {part: str(shown.get(part, "")) for part in ("value", "percent", "min", "max")}
    texts |= {"name": name or field.names[0], "sure": sure}
    return {f"{field.key}.{part}": text for part, text in texts.items()}


def _setting_text(field: KeyField, value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if field.kind == "column" and isinstance(value, int):
        return f"#{value}"
    return next((text for text, choice in field.choices.items() if choice is value), str(value))


def _hidden(data: Any, path: Path, shown: set[Path]) -> Iterator[Path]:
    if path in shown or path == ("format",) or (path[:1] == ("species",) and len(path) > 2):
        return
    if isinstance(data, dict | list) and any(other[: len(path)] == path for other in shown):
        for part in data if isinstance(data, dict) else range(len(data)):
            yield from _hidden(data[part], (*path, part), shown)
    elif data not in ({}, []):
        yield path


def kept(base: StudyData) -> list[Path]:
    """What the form has no field for."""
    shown: set[Path] = {(*x, "where") for x in where_tables(base).values() if len(find(base, (*x, "where")) or ()) < 2}
    for field in all_fields(base):
        shown |= {field.path} if isinstance(field, KeyField) else {(*field.table, name) for name in field.names}
    return list(_hidden(base, (), shown))


def describe(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).replace('"', "").replace(":", " =").strip("{}")


def texts_of(base: StudyData) -> Texts:
    """The fields, as the data fills them."""
    texts = {"advise": "yes" if "advice" in base else ""}
    for key, table in where_tables(base).items():
        where = find(base, (*table, "where")) or {}
        column, value = next(iter(where.items())) if len(where) == 1 else ("", "")
        listed = value if isinstance(value, list) else [value]
        values = _WHERE_SEPARATOR.join(str(x) or "NA" for x in listed) if column else ""  # NA also chooses empty cells
        texts |= {f"{key}.column": column, f"{key}.value": values}
    for field in all_fields(base):
        if isinstance(field, KeyField):
            texts[field.key] = _setting_text(field, find(base, field.path))
        else:
            texts |= _quantity_texts(base, field)
    return texts | {f"keep.{key_of(path)}": "yes" for path in kept(base)}


def respelt(study: StudyData, old: str, new: str) -> StudyData:
    """With a parameter under another name, in the same place."""
    return study | {"parameters": {new if name == old else name: x for name, x in study["parameters"].items()}}


def _has_agemax(study: StudyData) -> bool:
    """A model that is not built in may have a parameter of its own by that name."""
    is_builtin = recognise(str(find(study, ("model", "name")) or BUILTIN[0]), BUILTIN) is not None
    return is_builtin and "agemax" in study.get("parameters", {})


@dataclass
class Document:
    """``data`` is the study. ``faults`` are of text that is no number, by field; that text is in the data as it is.

    The form shows an ``agemax`` as longevity. It keeps that name, and so its warning, until the field is changed.
    """

    base: StudyData
    texts: Texts

    def __post_init__(self) -> None:
        self.as_opened = self.base
        has_agemax = _has_agemax(self.base)
        if has_agemax:
            self.base = respelt(self.base, "agemax", "longevity")
        self._opened = texts_of(self.base)
        self.texts = self._opened | {key: str(text).strip() for key, text in self.texts.items() if key in self._opened}
        self.data: StudyData = copy.deepcopy(self.base)
        self.faults: dict[str, Fault] = {}
        self.fields = all_fields(self.base)
        for field in self.fields:
            if isinstance(field, KeyField) and self._is_changed(field.key):
                _put(self.data, field.path, self._value(field) if self.texts[field.key] else None)
        for path in reversed(kept(self.base)):
            if not self.texts[f"keep.{key_of(path)}"]:
                _put(self.data, path, None)
        if not is_mix(self.base):
            self._settle_tables()
        # Estimates come last, as they depend on what else is given.
        for field in sorted((x for x in self.fields if isinstance(x, Quantity)), key=self._is_estimated):
            self._settle(field)
        if has_agemax and not self._is_changed("parameters.longevity"):
            self.data = respelt(self.data, "longevity", "agemax")

    def _is_changed(self, key: str) -> bool:
        return any(self.texts[x] != text for x, text in self._opened.items() if x == key or x.startswith(f"{key}."))

    def _is_estimated(self, field: Quantity) -> bool:
        return self.texts[f"{field.key}.sure"] == "estimate"

    def _number(self, key: str, text: str) -> Any:
        try:
            return number(text)
        except StudyError as error:
            self.faults.setdefault(key, error.faults[0])
            return text

    def _numbers(self, field: KeyField, text: str) -> Any:
        """A list of numbers. A ``value`` may also be a single one, or a word."""
        parts = re.split(r"[,;\s]+", text.strip(",; "))
        if field.kind == "value" and len(parts) <= 2:  # two may be one number with a decimal comma
            return text if text[:1].isalpha() else self._number(field.key, text)
        return [self._number(field.key, part) for part in parts]

    def _value(self, field: KeyField) -> Any:
        text = self.texts[field.key]
        if field.kind == "list":
            return re.split(r"\s*[,;]\s*|(?<=\d{4})\s+(?=\d{4})", text.strip(",; "))
        if field.kind in ("numbers", "value"):
            return self._numbers(field, text)
        if field.kind == "column" and re.fullmatch(r"#\d+", text):
            return int(text[1:])
        return self._number(field.key, text) if field.kind == "number" else field.choices.get(text, text)

    def _where(self, key: str) -> StudyData | None:
        column, value = self.texts[f"{key}.column"], self.texts[f"{key}.value"]
        values = [x.strip() for x in value.split(_WHERE_SEPARATOR.strip()) if x.strip()]
        column = column[1:] if re.fullmatch(r"#\d+", column) else column
        return {column: values if len(values) > 1 else values[0]} if column and values else None

    def _settle_tables(self) -> None:
        """A table without its file is left out whole."""
        for key, table in where_tables(self.base).items():
            if self._is_changed(key):
                _put(self.data, (*table, "where"), self._where(key))
        for field in self.fields:
            if isinstance(field, KeyField) and field.kind == "file" and not self.texts[field.key]:
                _put(self.data, field.path[:-1], None)
                self.faults = {key: x for key, x in self.faults.items() if not key.startswith(key_of(field.path[:-1]))}
        if self.texts["advise"]:
            self.data.setdefault("advice", {})
        else:
            self.data.pop("advice", None)
        self.data = {key: value for key, value in self.data.items() if value != []}
        self.data.setdefault("parameters", {})

    def tables_with_files(self) -> Iterator[tuple[str, StudyData]]:
        """The form's tables that have a file, by their part of the page."""
        for field in self.fields:
            if isinstance(field, KeyField) and field.kind == "file" and isinstance(find(self.data, field.path), str):
                yield field.part, find(self.data, field.path[:-1])

    @property
    def from_tables(self) -> set[str]:
        tables = [table for key, kind in SOURCES.items() if kind.is_list for table in self.data.get(key, ())]
        return {quantity(name) for table in tables for name in table.get("columns", ())}

    def _take_sheet_for(self, field: Quantity) -> None:
        """A fit without a sheet of its own takes that of another, as one often serves all."""
        sheets = [self.data[key] for key in (field.fit, *FROM_FISH.values(), "lengths") if key in self.data]
        if not sheets:
            self.faults[field.key] = messages.fit_needs_fish()
        elif field.fit and field.fit not in self.data:
            self.data[field.fit] = {key: x for key, x in sheets[0].items() if key in _OF_A_SHEET}
            for own in self.fields:
                if isinstance(own, KeyField) and own.path == (field.fit, "mature") and self.texts[own.key]:
                    _put(self.data, own.path, self._value(own))

    def _parameter(self, field: Quantity) -> Any:
        sure = self.texts[f"{field.key}.sure"]
        if sure == "kept":
            return _given(self.base, field)[1]
        if sure == "fit":
            return self._take_sheet_for(field)
        if sure == "estimate" and field.of in FITTED:
            if find(self.data, field.lengths) is None:
                self.faults[field.key] = messages.estimate_needs_lengths()
            return None
        if sure == "estimate":
            return _estimate(field.of, self.data["parameters"])
        typed = {part: self.texts[f"{field.key}.{part}"] for part in _PARTS.get(sure, ())}
        if not any(text for part, text in typed.items() if part != "percent"):
            return None
        if not all(typed.values()):
            self.faults[field.key] = messages.field_half_filled(is_range=sure == "range")
        form = {
            part: self._number(field.key, x.rstrip("% ") if part == "percent" else x) for part, x in typed.items() if x
        }
        if sure == "exact":
            return form["value"]
        if sure == "range":
            return {"dist": "uniform"} | form
        return form

    def _settle(self, field: Quantity) -> None:
        table, old = find(self.data, field.table), _given(self.base, field)[0]
        if field.of in self.from_tables:
            table.pop(old, None)
        elif self._is_changed(field.key) or self.texts[f"{field.key}.sure"] in ("estimate", "fit"):
            sure, value = self.texts[f"{field.key}.sure"], self._parameter(field)
            name = {"estimate": field.of, "kept": old}.get(sure, self.texts[f"{field.key}.name"])
            if name != old or value is None:
                table.pop(old, None)
            if value is not None:
                table[name] = value

    def toml(self) -> str:
        return tomli_w.dumps(self.data) if is_mix(self.base) else write_toml(self.data)

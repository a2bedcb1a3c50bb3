"""The form's fields. Their labels, help, units and choices are those of the schema and the glossary."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import BaseModel

from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.gear import GEAR_PARAMETERS, Gear
from uncertain_ypr.inputs.keys.glossary import PARAMETERS, quantity, spellings
from uncertain_ypr.inputs.keys.model_options import FileOptions, ModelOptions
from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.inputs.lengths.keys import Lengths
from uncertain_ypr.inputs.schema import AdviceSettings, Sampling, Sensitivity, StudyFile
from uncertain_ypr.inputs.sources.growth import GrowthFromFish
from uncertain_ypr.inputs.sources.maturity import MaturityFromFish
from uncertain_ypr.inputs.sources.weight import WeightFromFish
from uncertain_ypr.mix.schema import Entry, FisheryFile, MixAdviceSettings, MixSearch
from uncertain_ypr.models.registry import BUILTIN
from uncertain_ypr.support.arrays import Json, StudyData

Path = tuple[str | int, ...]
FITTED = ("F", "tc", "delta_C")  # what lengths can give
_FISH = ("Linf", "K", "t0", "Winf", "b", "M", "longevity", "Lm50")
_FISHERY = (*FITTED, "catch")
# The table that fits each quantity to the user's own fish.
FROM_FISH = {
    quantity(name): kind.key for kind in (GrowthFromFish, MaturityFromFish, WeightFromFish) for name in kind.parameters
}
_USUAL_NAMES = {"Winf": "a", "tc": "Lc", "delta_C": "L75"}
_OF_LENGTHS = ("lengths", "lengths_more")
_LIMITS = ("spr_limit", "risk", "spr_target")
_TABLE_OPTIONS = (
    "file",
    "columns",
    "age_unit",
    "plus_group",
    "spawning_time",
    "F_before_spawning",
    "M_before_spawning",
)


def key_of(path: Path) -> str:
    return ".".join(map(str, path))


@dataclass(frozen=True)
class KeyField:
    """One key.

    ``kind`` is number, text, choice, list, numbers, value, column or file. An empty field leaves the key out.
    """

    path: Path
    label: str
    kind: str = "number"
    help: str = ""
    default: str = ""
    choices: dict[str, Any] = field(default_factory=dict)

    @property
    def key(self) -> str:
        return key_of(self.path)

    @property
    def part(self) -> str:
        """The table of the page that it is in, if it is of an upload."""
        return key_of(self.path[:3] if self.path[0] == "gears" else self.path[:1])


@dataclass(frozen=True)
class Quantity:
    """A number with its doubt, which may be given under any of ``names``."""

    table: Path
    of: str

    @property
    def key(self) -> str:
        return key_of((*self.table, self.of))

    @property
    def is_of_a_gear(self) -> bool:
        return self.table[0] == "gears"

    @property
    def lengths(self) -> Path:
        """Where those are that it could be fitted to."""
        return (*self.table, "lengths") if self.is_of_a_gear else ("lengths",)

    @property
    def names(self) -> list[str]:
        names = [name for name in spellings(self.of) if not self.is_of_a_gear or name in GEAR_PARAMETERS]
        return sorted(names, key=lambda name: name != _USUAL_NAMES.get(self.of, self.of))

    @property
    def fit(self) -> str | None:
        """The table that could fit it to the user's own fish."""
        return FROM_FISH.get(self.of) if self.table == ("parameters",) else None

    @property
    def can_be_estimated(self) -> bool:
        return self.of in ESTIMATORS or self.of in FITTED


Field = KeyField | Quantity


def _setting(path: Path, key: str, entry: Json) -> KeyField | None:
    kinds = [kind for kind in entry.get("anyOf", [entry]) if kind.get("type") != "null"]
    choices, kind = {str(x): x for x in kinds[0].get("enum", ())}, kinds[0].get("type")
    if kind == "boolean":
        choices = {"yes": True, "no": False}
    elif kind not in ("string", "number", "integer"):
        return None
    default = entry.get("default")
    shown = next((text for text, x in choices.items() if x == default), "" if default is None else str(default))
    words = entry["title"].casefold() == key.replace("_", " ").casefold()
    label = key[0].upper() + key[1:].replace("_", " ") if words else entry["title"]
    if choices:
        kind = "choice"
    elif kind == "string":
        kind = "text"
    else:
        kind = "number"
    return KeyField((*path, key), label, kind, entry.get("description", ""), shown, choices)


def settings(
    path: Path, table: type[BaseModel], *, only: tuple[str, ...] = (), but: tuple[str, ...] = ()
) -> list[Field]:
    """A table's keys that hold one value."""
    entries = table.model_json_schema()["properties"]
    return [x for key in only or entries if key not in but and (x := _setting(path, key, entries[key]))]


def _ranges(*levers: tuple[str, str]) -> Iterator[Field]:
    for lever, words in levers:
        for end, side in (("min", "Lowest"), ("max", "Highest")):
            yield KeyField(("search", lever, end), f"{side} {words} to consider")


def _quantities(names: tuple[str, ...]) -> list[Field]:
    return [Quantity(("parameters",), name) for name in names]


def _missing(table: str) -> KeyField:
    return KeyField((table, "missing"), "Codes for no value", "list", "Such as -9, 99.", "none")


def _of_fish(kind: Any, columns: dict[str, str], rare: dict[str, str], *first: Field) -> dict[str, list[Field]]:
    """``columns`` and the ``rare`` ones have their labels, by their keys."""
    usual, more = (
        [KeyField((kind.key, "columns", name), label, "column", default="find it") for name, label in own.items()]
        for own in ({"length": "Column of the lengths"} | columns, rare)
    )
    shown = tuple(str(field.path[-1]) for field in first if isinstance(field, KeyField))
    return {
        kind.key: [KeyField((kind.key, "file"), "", "file"), *usual, *first],
        f"{kind.key}_more": [*more, _missing(kind.key), *settings((kind.key,), kind, but=("file", *shown))],
    }


_OF_TAGS = {
    "release": "Column of the length at release",
    "recapture": "Column of the length at recapture",
    "years": "Column of the time at large",
}
_OWN_FISH: dict[str, list[Field]] = {
    **_of_fish(
        GrowthFromFish,
        {"age": "Column of the ages", "date": "Or of the dates"},
        _OF_TAGS,
        *settings(("growth",), GrowthFromFish, only=("from", "seasonal")),
    ),
    **_of_fish(
        MaturityFromFish,
        {"stage": "Column of the stages"},
        {"examined": "For classes, column of the number examined", "mature": "And of the number or share mature"},
    ),
    "stages": [
        KeyField(("maturity", "mature"), "Stages that are mature", "list", "Such as III, IV, V.", "find them"),
        KeyField(("maturity", "immature"), "Stages that are immature", "list", "Such as I, II.", "all others"),
    ],
    **_of_fish(WeightFromFish, {"weight": "Column of the weights"}, {}),
}
_OTHERS = tuple(name for name in PARAMETERS if quantity(name) == name and name not in (*_FISH, *_FISHERY))
_MODEL = KeyField(
    ("model", "name"), "Model", "choice", "cohort suits most stocks.", "", {name: name for name in BUILTIN}
)
_BIRTH = KeyField(
    ("model", "birth"),
    "Birth",
    "value",
    "A fraction of the year, all_year, or twelve monthly shares. It matters with a season.",
)
_STOCK: dict[str, list[Field]] = {
    "head": [*settings((), StudyFile, only=("title",)), *settings(("units",), Units, only=("length", "weight"))],
    "fish": _quantities(_FISH),
    **_OWN_FISH,
    "fishery": [*settings(("model",), ModelOptions, only=("gear",)), *_quantities(_FISHERY)],
    "limits": settings(("advice",), AdviceSettings, only=_LIMITS),
    "parameters": [*settings(("units",), Units, only=("catch", "currency")), *_quantities(_OTHERS)],
    "advice": [
        *_ranges(("F", "F"), ("Lc", "length at capture")),
        *settings(("advice",), AdviceSettings, but=(*_LIMITS, "selection_factor")),
    ],
    "model": [
        _MODEL,
        _BIRTH,
        *settings(
            ("model",),
            ModelOptions,
            but=("name", "gear", "share_by", "birth", *_TABLE_OPTIONS, *FileOptions.model_fields),
        ),
    ],
    "sampling": [*settings(("sampling",), Sampling), *settings(("sensitivity",), Sensitivity)],
    "lengths": [
        KeyField(("lengths", "file"), "", "file"),
        KeyField(("lengths", "columns", "length"), "Column of the lengths", "column", default="find it"),
        KeyField(("lengths", "columns", "count"), "Column of the counts", "column", default="find it, if any"),
        KeyField(("lengths", "columns", "weight"), "Or of the catch's weight", "column", default="find it, if any"),
        KeyField(("lengths", "columns", "sample"), "Column of the year or date", "column", default="find it, if any"),
        KeyField(("lengths", "columns", "trip"), "Column of the trip or haul", "column", default="find it, if any"),
        KeyField(("lengths", "samples"), "Years to pool", "list", "Such as 2023, 2024.", "the last"),
        *settings(("lengths",), Lengths, only=("unit",)),
    ],
    "lengths_more": [
        *settings(("lengths",), Lengths, but=("file", "unit")),
        _missing("lengths"),
        KeyField(
            ("lengths", "months"), "Months that were sampled", "numbers", "Such as 3, 4, 5.", "as in the sheet, or all"
        ),
        KeyField(
            ("lengths", "monthly_catch"),
            "Landings of each month",
            "numbers",
            "Twelve weights from January to December, in any unit, such as 12, 30.5, 41 and so on. "
            "Each month's lengths are raised to them.",
            "not raised",
        ),
    ],
}
_MIX: dict[str, list[Field]] = {
    "head": [
        *settings((), FisheryFile, only=("title",)),
        KeyField(("mesh",), "Mesh size", help="Today's, in the unit of length."),
        *settings(("units",), Units, but=("weight",)),
    ],
    "limits": settings(("advice",), MixAdviceSettings, only=_LIMITS),
    "advice": [
        *settings((), FisheryFile, only=("M_correlation",)),
        *_ranges(*((lever, lever) for lever in MixSearch.model_fields)),
        *settings(("advice",), MixAdviceSettings, but=(*_LIMITS, "lever", "yield_scale", "selection_factor")),
    ],
    "sampling": settings(("sampling",), Sampling),
}
_FILE_OPTIONS = settings((), FileOptions)
_SPECIES = settings((), Entry, only=("name", "protect", "mesh_selects"))


def _under(path: Path, fields: list[Field]) -> list[Field]:
    return [replace(x, path=(*path, *x.path)) for x in fields if isinstance(x, KeyField)]


def _bootstrap(base: StudyData) -> dict[str, list[Field]]:
    """The first table of draws, unless that has several files."""
    tables = base.get("draws", [])
    is_shown = bool(tables) and isinstance(tables[0].get("file"), str)
    path: Path = ("draws", 0 if is_shown else len(tables))
    names = dict.fromkeys(["Linf", "K", "t0", "M", *(tables[0].get("columns", ()) if is_shown else ())])
    columns = [KeyField((*path, "columns", name), f"Column of {name}", "column", default="none") for name in names]
    return {"draws": [KeyField((*path, "file"), "", "file"), *columns], "draws_more": _under(path, _FILE_OPTIONS)}


def _gears(base: StudyData) -> dict[str, list[Field]]:
    """They take the place of the study's own fishing, gear and lengths."""
    found: dict[str, list[Field]] = {
        "fishery": [*_quantities(("catch",)), *settings(("model",), ModelOptions, only=("share_by",))]
    }
    for i in range(len(base["gears"])):
        path: Path = ("gears", i)
        found[key_of(path)] = [
            *settings(path, Gear, only=("name", "gear", "managed")),
            *(Quantity(path, x) for x in (*FITTED, "share")),
        ]
        found[f"{key_of(path)}_more"] = [
            *settings(path, Gear, only=("selectivity", "min_length")),
            *(Quantity(path, x) for x in ("price", "cost_share", "release_mortality")),
        ]
        found |= {key_of((*path, part)): _under(path, _STOCK[part]) for part in _OF_LENGTHS}
    return found


def lengths_tables(base: StudyData) -> dict[str, Path]:
    """Those that the form has, by the key of their fields for ``where``."""
    return {f"gears.{i}.where": ("gears", i, "lengths") for i in range(len(base.get("gears", ())))} or {
        "where": ("lengths",)
    }


def where_tables(base: StudyData) -> dict[str, Path]:
    """All tables of which some rows can be chosen, in the same form."""
    return lengths_tables(base) | {f"{key}.where": (key,) for key in FROM_FISH.values()}


def is_mix(base: StudyData) -> bool:
    return "species" in base


def sections(base: StudyData) -> dict[str, list[Field]]:
    """The fields for a study or a fishery, by the part of the page that shows them."""
    if base.get("gears") and not is_mix(base):
        return {part: x for part, x in _STOCK.items() if part not in _OF_LENGTHS} | _bootstrap(base) | _gears(base)
    if not is_mix(base):
        return _STOCK | _bootstrap(base)
    head = _MIX["head"]
    if isinstance(meshes := base.get("mesh"), dict):
        head = [x for x in head if x.key != "mesh"] + [KeyField(("mesh", name), f"Mesh of {name}") for name in meshes]
    species = {
        f"species.{i}": [*_under(("species", i), _SPECIES), *(Quantity(("species", i), x) for x in ("catch", "price"))]
        for i in range(len(base["species"]))
    }
    return _MIX | {"head": head} | species


def all_fields(base: StudyData) -> list[Field]:
    return [x for section in sections(base).values() for x in section]

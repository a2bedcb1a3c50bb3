"""The page's parts as HTML, in which users' text is escaped."""

from typing import Any

from uncertain_ypr.inputs.keys.glossary import PARAMETERS, SHARE_OF_LANDINGS
from uncertain_ypr.report.html import render
from uncertain_ypr.support.arrays import StudyData

from . import charts
from .document import Document, describe, find, kept, texts_of
from .fields import FITTED, Quantity, is_mix, key_of, sections
from .preview import Preview
from .protocol import PreviewNews
from .workspace import MAX_UPLOAD_BYTES

# The values are illustrative.
EXAMPLE: StudyData = {
    "title": "My stock (illustrative values)",
    "model": {"name": "cohort"},
    "parameters": {
        "Linf": {"value": 42, "percent": 5},
        "K": {"value": 0.35, "percent": 15},
        "t0": {"estimator": "pauly"},
        "a": 0.012,
        "M": {"value": 0.55, "percent": 30},
        "Lm50": {"value": 23, "percent": 10},
        "F": {"dist": "uniform", "min": 0.6, "max": 1.2},
        "Lc": 19,
        "L75": 21,
    },
    "advice": {},
}
EMPTY: dict[str, StudyData] = {
    "stock": {"model": {"name": "cohort"}, "parameters": {}, "advice": {}},
    "mix": {"species": []},
}


def _render(template: str, **context: Any) -> str:
    return render(__package__, template, context | {"limit": MAX_UPLOAD_BYTES})


def page() -> str:
    return _render("page.html")


def form(document: Document) -> str:
    base = document.base
    return _render(
        "mix.html" if is_mix(base) else "stock.html",
        sections=sections(base),
        texts=document.texts,
        opened_as=texts_of(base),
        base=base,
        terms=PARAMETERS | {"share": SHARE_OF_LANDINGS},
        fitted=FITTED,
        kept={key_of(path): describe(find(base, path)) for path in kept(base)},
        opened=lambda field: next(
            (describe(x) for name in field.names if isinstance(x := find(base, (*field.table, name)), dict)), ""
        ),
    )


def _left_from_example(document: Document) -> list[str]:
    """A value that the user overlooked would pass for their own."""
    if document.base != EXAMPLE:
        return []
    given = {name: x for name, x in EXAMPLE["parameters"].items() if find(x, ("estimator",)) is None}
    left = [
        f"{PARAMETERS[name].label.lower()} ({name})"
        for name, x in given.items()
        if document.data["parameters"].get(name) == x
    ]
    return [f"Still as in the example: {'; '.join(left)}."] if 0 < len(left) < len(given) else []


def news_of(document: Document, found: Preview) -> PreviewNews:
    """A preview, as the page's script takes it."""
    fields = [item for item in document.fields if isinstance(item, Quantity)]
    warnings = [*_left_from_example(document), *found.warnings]
    drawn = None  # the page then keeps the last ones
    if not found.faults:
        drawn = _render("charts.html", charts=found.charts, size=(charts.WIDTH, charts.HEIGHT))
    return {
        "faults": found.faults,
        "understood": found.understood,
        "from_tables": [item.key for item in fields if item.of in document.from_tables],
        "columns": {part: list(sheet.choices.items()) for part, sheet in found.sheets.items()},
        "sheets": {part: _render("sheet.html", sheet=sheet) for part, sheet in found.sheets.items()},
        "charts": drawn,
        "notes": _render("notes.html", warnings=warnings, assumed=found.assumed),
    }

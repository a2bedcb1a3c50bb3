"""Fill a page's template. Everything put into it is escaped."""

import functools
from pathlib import Path
from typing import Any

import jinja2


@functools.cache
def _environment(package: str) -> jinja2.Environment:
    loader = jinja2.PackageLoader(package)
    return jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )


def render(package: str, template: str, context: dict[str, Any]) -> str:
    return _environment(package).get_template(template).render(context)


def write_page(template: str, path: Path, **context: Any) -> None:
    path.write_text(render(__package__, template, context), encoding="utf-8")

"""Fill a page's template. Everything put into it is escaped."""

from pathlib import Path
from typing import Any

import jinja2


def write_page(template: str, path: Path, **context: Any) -> None:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    path.write_text(environment.get_template(template).render(context), encoding="utf-8")

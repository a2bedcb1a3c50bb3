"""Run the benchmarks: python benchmarks/run.py [PART ...]. A table that is whole is written into the docs."""

import importlib
import os
import platform
import re
import sys
from pathlib import Path

import numba
import numpy

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "performance.md"
# In the order of the page. Each is a module bench_PART with its ROWS, and a function rows() that measures them.
PARTS = (
    "commands",
    "lengths",
    "gears",
    "fits",
    "years",
    "mix",
    "page",
    "draws",
    "kernels",
    "indices",
    "tables",
    "memory",
)
# Each of these has a table of its own: its module, and its page.
SIMULATIONS = {
    "coverage": ("bench_coverage", "lengths.md"),
    "short_lived": ("short_lived", "lengths.md"),
    "ages": ("aged_fish", "fits.md"),
    "surveys": ("surveys", "fits.md"),
}


def write_table(page, name, lines):
    """Between the page's two marks of this name."""
    start, end = f"<!-- {name}: written by make bench -->", f"<!-- end of {name} -->"
    before, _, after = re.split(f"{start}|{end}", page.read_text(encoding="utf-8"))
    page.write_text("\n".join([before + start, *lines, end + after]), encoding="utf-8")


def measure(parts):
    machine = f"{os.cpu_count()} cores ({platform.machine()}, {platform.system()})"
    software = f"Python {platform.python_version()}, NumPy {numpy.__version__} and numba {numba.__version__}"
    yield f"On {machine}, with {software}:"
    yield from ("", "| Measure | Times | Figure | Target | |", "|---|---|---|---|---|")
    for name in parts:
        part = importlib.import_module(f"bench_{name}")
        for row, line in zip(part.ROWS, part.rows(), strict=True):
            if not line.startswith(f"| {row.measure} |"):
                raise SystemExit(f"bench_{name}: ROWS has {row.measure}, but rows() gave {line}")
            yield line


def shown(lines):
    for line in lines:
        print(line, flush=True)
        yield line


if __name__ == "__main__":
    sys.path.append(str(ROOT / "tests"))  # for the independent models
    asked = sys.argv[1:] or [*PARTS, *SIMULATIONS]
    if parts := [name for name in asked if name not in SIMULATIONS]:
        table = list(shown(measure(parts)))
        if set(parts) == set(PARTS):
            write_table(PAGE, "ratios", table)
    for name, (module, page) in SIMULATIONS.items():
        if name in asked:
            write_table(PAGE.with_name(page), name, list(shown(importlib.import_module(module).table())))

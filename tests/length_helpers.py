"""Studies with lengths."""

from helpers import REFERENCE, study

FISH = {name: value for name, value in REFERENCE.items() if name not in ("F", "Lc", "delta_C")}


def with_lengths(folder, edges, counts, parameters=None, options=None, model="cohort", **tables):
    rows = (f"{low:.10g}-{high:.10g},{n:.10g}\n" for low, high, n in zip(edges, edges[1:], counts, strict=False))
    (folder / "fish.csv").write_text("length,n\n" + "".join(rows))
    given = FISH | {"F": None, "Lc": None} | (parameters or {})
    tables = {"lengths": {"file": "fish.csv"} | (options or {}), "analysis": {"outputs": ["spr"]}} | tables
    return study(given, model, folder, **tables)

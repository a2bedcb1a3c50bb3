"""A study's data with another model or other parameters, for scenarios and candidate measures."""

from ..arrays import Json
from .glossary import quantity
from .model_options import OPTIONS


def override(data: Json, model: Json, parameters: Json) -> Json:
    """Study data with these keys replaced. A parameter replaces its quantity under any name."""
    options = data["model"]
    if model.get("name", options["name"]) != options["name"]:
        options = {key: value for key, value in options.items() if key in OPTIONS.get(model["name"], ())}
    if "release_mortality" in parameters:
        options = {key: value for key, value in options.items() if key != "release_mortality"}
    replaced = {quantity(name) for name in parameters} | ({"release_mortality"} & set(model))
    if "tm" in parameters:
        replaced.add("Lm95")

    def kept(table: Json) -> Json:
        return {name: value for name, value in table.items() if quantity(name) not in replaced}

    # A parameter that keeps its name keeps its place, and its correlations if it is still uncertain.
    merged = {n: v for n, v in data["parameters"].items() if n in parameters or quantity(n) not in replaced}
    merged |= parameters
    uncertain = {name for name, value in merged.items() if isinstance(value, dict) and "estimator" not in value}
    changed = {
        "model": options | model,
        "parameters": merged,
        "correlations": [item for item in data.get("correlations", ()) if uncertain.issuperset(item["between"])],
    }
    if "selection_factor" in parameters and "advice" in data:
        changed["advice"] = {key: value for key, value in data["advice"].items() if key != "selection_factor"}
    for key in ("draws", "multivariate"):
        sources = [source | {"columns": kept(source["columns"])} for source in data.get(key, ())]
        changed[key] = [source for source in sources if source["columns"]]
    return data | changed

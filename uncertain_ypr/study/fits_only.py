"""A study file as the command ``fit`` reads it: with every check of a run, but for what only a model needs."""

from collections.abc import Sequence
from pathlib import Path

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.keys.glossary import PARAMETERS, parameter_named
from uncertain_ypr.inputs.origin import Origin
from uncertain_ypr.inputs.sources import SOURCES
from uncertain_ypr.inputs.toml_source import apply_settings, read_toml
from uncertain_ypr.models.registry import BUILTIN
from uncertain_ypr.support.arrays import StudyData
from uncertain_ypr.support.names import mistyped, recognise

from . import messages
from .study import Study, checked_keys, entry, is_fishery, refuse_newer, with_scenarios

FITS = [key for key, kind in SOURCES.items() if kind.takes_priors]


def _parameters_of_own_model(data: StudyData) -> list[str]:
    """A user's model is not loaded. So any unknown name may be one of its parameters, unless it looks like a slip."""
    tables = with_scenarios(data)
    models = [entry(entry(table, "model"), "name") for table in tables]
    if not any(isinstance(name, str) and not recognise(name, BUILTIN) for name in models):
        return []
    groups = [entry(table, "parameters") for table in tables]
    groups += [entry(table, "columns") for key in SOURCES if isinstance(x := entry(data, key), list) for table in x]
    names = [name for group in groups if isinstance(group, dict) for name in group]
    return [name for name in names if not parameter_named(name, PARAMETERS) and not mistyped(name, PARAMETERS)]


def load_fits(path: Path, settings: Sequence[str] = ()) -> Study:
    """The study needs no other table than its fits, and no model is loaded."""
    data, notices = read_toml(path)
    apply_settings(data, settings)
    refuse_newer(data)
    if is_fishery(data):
        raise StudyError(messages.one_stock_needed("species"))
    own = _parameters_of_own_model(data)
    for key, default in (("title", "Fits to the fish"), ("parameters", {}), ("model", {})):
        if entry(data, key) is None:
            data[key] = default
    if isinstance(model := entry(data, "model"), dict) and entry(model, "name") is None:
        model["name"] = "none"
    study = checked_keys(data, Origin(path.resolve().parent, notices=notices), own, [])
    if not any(source.takes_priors for source in study.sources):
        raise StudyError(messages.nothing_to_fit(FITS))
    return study.but(**{key: [] if kind.is_list else None for key, kind in SOURCES.items() if key not in FITS})

"""As much of a study file as its fits to the user's own fish need."""

from collections.abc import Sequence
from pathlib import Path

from uncertain_ypr.errors import Fault, StudyError
from uncertain_ypr.inputs.keys.glossary import PARAMETERS, parameter_named
from uncertain_ypr.inputs.origin import Origin
from uncertain_ypr.inputs.schema import StudyFile
from uncertain_ypr.inputs.sources import SOURCES
from uncertain_ypr.inputs.sources.from_fish import GEAR_KEYS
from uncertain_ypr.inputs.spelling import Speller
from uncertain_ypr.inputs.toml_source import apply_settings, read_toml
from uncertain_ypr.inputs.validation import validated
from uncertain_ypr.models.checks import parameter_faults
from uncertain_ypr.support.names import fold

from . import messages
from .study import is_fishery, refuse_newer

FITS = [key for key, kind in SOURCES.items() if kind.takes_priors]
_READ = ("title", "units", "model", "parameters", *FITS)


def load_fits(path: Path, settings: Sequence[str] = ()) -> StudyFile:
    """No model is loaded, and the other tables are passed over."""
    data, notices = read_toml(path)
    apply_settings(data, settings)
    refuse_newer(data)
    if is_fishery(data):
        raise StudyError(messages.one_stock_needed("species"))
    passed_over = set(StudyFile.model_fields) - set(_READ)
    data = {fold(key): table for key, table in data.items() if fold(key) not in passed_over}
    if isinstance(given := data.setdefault("parameters", {}), dict):
        data["parameters"] = {name: x for name, x in given.items() if parameter_named(name, PARAMETERS)}
    faults: list[Fault] = []
    data = Speller(PARAMETERS, faults).table({"title": "Fits to the fish"} | data, StudyFile)
    if isinstance(model := data.setdefault("model", {}), dict):
        model.setdefault("name", "none")
    study = validated(StudyFile, data, Origin(path.resolve().parent, notices=notices), faults)
    if not faults and not study.sources:
        faults.append(messages.nothing_to_fit(FITS))
    of_fits = {*(name for source in study.sources for name in source.gives({})), *GEAR_KEYS}
    study = study.but(parameters={name: x for name, x in study.parameters.items() if name in of_fits})
    if faults := faults + list(parameter_faults(study)):
        raise StudyError(*faults)
    return study

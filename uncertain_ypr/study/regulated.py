"""A study under the closed season or the length limits of a candidate measure."""

from typing import Any

import numpy as np

from uncertain_ypr.inputs.keys.gear import RULES
from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.inputs.keys.model_options import ALL_YEAR, Regulations, Season, season_rows
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.models.parameters.setup import setup_of

from .study import Study, vary


def regulations_in(candidate: Regulations) -> dict[str, Any]:
    """Return the regulations that a candidate sets, by their keys."""
    return candidate.model_dump(include=set(Regulations.model_fields), exclude_none=True)


def regulated(study: Study, candidate: Regulations) -> Study:
    """Return the study with these regulations. Of several gears, only the managed ones come under them."""
    setup, regulations = setup_of(study), regulations_in(candidate)
    # The regulated model must not start to read what the study's own ignores.
    ignored: set[str] = {"Linf_cv", "M_exponent"}.intersection(setup.unused)
    parameters = dict.fromkeys(sorted(ignored), Parameter(value=0.0))
    options = dict(setup.model.with_regulations)
    if candidate.season and not setup.has_seasons and study.model.birth is None:
        options["birth"] = ALL_YEAR
    if not setup.gears:
        return vary(study, options | regulations, parameters)
    rules = {key: value for key, value in regulations.items() if key in RULES}
    if candidate.release_mortality is not None:
        died = Parameter(value=candidate.release_mortality)
        parameters |= {own_name("release_mortality", gear.name): died for gear in study.gears if gear.managed}
    gears = [gear.but(**rules) if gear.managed else gear for gear in study.gears]
    return vary(study.but(gears=gears), options, parameters)


def open_share(season: Season | None) -> float:
    """Return the share of the year in which the oldest fish are fished."""
    return float(np.mean(season_rows(season or [1.0])[-1]))

"""Fill in what a study leaves unsaid."""

from uncertain_ypr.analysis.screening import DEFAULT_TRAJECTORIES
from uncertain_ypr.analysis.sobol import DEFAULT_BASE_POINTS, base_points
from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.inputs.keys.model_options import ModelOptions
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.models.model import Model, filled_options
from uncertain_ypr.models.outputs.catalogue import DEFAULT_OUTPUTS, FITTED, OF_GEARS
from uncertain_ypr.models.parameters.search import filled_search
from uncertain_ypr.models.parameters.setup import setup_of
from uncertain_ypr.study.study import Study, scenarios_of, vary

from . import messages


def with_maturity(study: Study, notices: list[Notice]) -> Study:
    """Advice needs SPR, so a missing maturity is estimated."""
    setup = setup_of(study)
    needs_spr = study.advice or setup.has_recruitment
    if needs_spr and setup.model.needs_maturity and setup.has_length and not setup.has("Lm50"):
        study = vary(study, {}, {"Lm50": Parameter(estimator=["froese_binohlan"])}, alone=False)
    if needs_spr and "Lm50" in study.parameters and study.parameters["Lm50"].estimator:
        notices.append(messages.maturity_estimated())
    return study


def _outputs(study: Study, model: Model) -> list[str]:
    of_gears = [own_name(name, gear.name) for name in OF_GEARS for gear in study.gears]
    if study.analysis.outputs is None:
        return [name for name in (*DEFAULT_OUTPUTS, *of_gears) if not model.lacks(name)]
    if faults := [
        messages.output_unavailable("analysis.outputs", name, need)
        for name in study.analysis.outputs
        if (need := model.lacks(name))
    ]:
        raise StudyError(*faults)
    fitted, own = ([name for name in names if not model.lacks(name)] for names in (FITTED, of_gears))
    return list(dict.fromkeys([*fitted, *study.analysis.outputs, *own]))


def _options(study: Study) -> ModelOptions:
    """A gear that is not known stays so, or the stored study would claim to know it."""
    options = filled_options(study)
    return options.but(selectivity=None) if study.gear_is_unknown else options


def with_defaults(study: Study, model: Model, notices: list[Notice]) -> Study:
    """The study with every default written out, but for the size of its sample."""
    scenarios = [
        scenario.but(model=scenario.model | {"selectivity": gear}) if (gear := _options(v).selectivity) else scenario
        for scenario, v in zip(study.scenarios, scenarios_of(study), strict=True)
    ]
    asked = n = study.sensitivity.n
    if study.sensitivity.method == "sobol":
        n = base_points(asked or DEFAULT_BASE_POINTS)
        if asked and asked != n:
            notices.append(messages.sobol_size(asked, n))
    elif study.sensitivity.method == "morris":
        n = asked or DEFAULT_TRAJECTORIES
    return study.but(
        model=_options(study),
        search=filled_search(model.centre, model.typical_M),
        analysis=study.analysis.but(outputs=_outputs(study, model)),
        sensitivity=study.sensitivity.but(n=n),
        scenarios=scenarios,
    )

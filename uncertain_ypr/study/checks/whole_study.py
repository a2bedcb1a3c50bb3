"""Run all the checks of a study."""

from uncertain_ypr.errors import Fault
from uncertain_ypr.inputs.schema import StudyFile, origin_of
from uncertain_ypr.models.parameters.setup import setup_of

from .gears import naming_faults
from .model import model_faults
from .parameters import correlation_faults, order_faults, parameter_faults
from .scenarios import scenario_faults


def study_faults(study: StudyFile) -> list[Fault]:
    """Return every fault of a study that can be found without making draws.

    Parameters
    ----------
    study : StudyFile
        The study, after each of its keys has been checked on its own.

    Returns
    -------
    list of Fault
        Empty if the study can be used. What the model needs is checked only if the model has been loaded.
    """
    faults = [*parameter_faults(study), *correlation_faults(study), *scenario_faults(study), *naming_faults(study)]
    if hasattr(study, "model") and study.model.name in origin_of(study).models:
        faults += model_faults(setup_of(study))
    else:
        faults += order_faults(study)
    return faults

"""Sampling without a model run."""

import pandas as pd

from uncertain_ypr.inputs.schema import StudyFile

from .designs import main_design
from .inputs import Inputs


def sample(study: StudyFile) -> pd.DataFrame:
    """The study's draws: a column for each parameter as it was given. Impossible draws are included."""
    inputs = Inputs(study)
    design = main_design(inputs, study.sampling)
    return pd.DataFrame(inputs.values(design.points(0, design.n), design.n))[inputs.names]

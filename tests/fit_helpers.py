"""Fits to sheets of fish, and how often their intervals hold the truth."""

import re
import tomllib

import numpy as np
import pandas as pd
import pytest
import tomli_w
from helpers import UNEXPLAINED, lognormal
from survey_model import random_population, write_survey

from uncertain_ypr import Study, StudyError
from uncertain_ypr.analysis.fits import fit_result, fitted_among, slips_without_model
from uncertain_ypr.pipeline.plan import make_plan
from uncertain_ypr.sampling.inputs import load_sources
from uncertain_ypr.study.fits_only import load_fits


class Found:
    """The one fit of a study, as the command ``fit`` finds it. ``warnings`` has the messages by their codes."""

    def __init__(self, folder, key, table=None, **tables):
        (folder / "fit.toml").write_text(tomli_w.dumps({key: {"file": "fish.csv"} | (table or {})} | tables), "utf-8")
        study, notices = load_fits(folder / "fit.toml"), []
        (self.source,) = load_sources(study, notices)
        notices += slips_without_model(study, {key: self.source})
        self.result, self.warnings = fit_result(self.source, study.units), {}
        for notice in notices:
            self.warnings[notice.code] = f"{self.warnings.get(notice.code, '')} {notice.message}".strip()
        self.status = self.result.status

    def __getitem__(self, name):
        return self.result.estimates[name]

    @property
    def best(self):
        return {name: estimate.value for name, estimate in self.result.estimates.items()}

    def holds(self, **truth):
        return all(self[name].q05 <= value <= self[name].q95 for name, value in truth.items())


def refusal(folder, key, table=None, **tables):
    """The first fault of a study that must be refused."""
    with pytest.raises(StudyError) as error:
        Found(folder, key, table, **tables)
    return error.value.faults[0]


def remedy(message, key):
    """The value that a message prints for a key, as the user who copies it into the study would have it."""
    text = re.search(rf'\b{key} = (\{{.*?\}}|\[.*?\]|".*?")', message)[0]
    return tomllib.loads(text)


def write_columns(folder, **columns):
    pd.DataFrame(columns).to_csv(folder / "fish.csv", index=False)


def one_survey(folder, seed, draws):
    """The truth and the ends of the 90% interval, of Linf, K and SPR; and the fit's status."""
    rng = np.random.default_rng([seed, 25])
    truth, usual_M = random_population(rng)
    write_survey(folder / "fish.csv", truth.survey(rng, int(rng.choice([12, 24])), int(50 * 10 ** rng.random())))
    parameters = {"M": lognormal(usual_M, 0.2), "a": 0.01, "Lm50": truth.Lm50, "Lm95": truth.Lm95}
    data = {"model": {"name": "cohort", "gear": "trawl"}, "parameters": parameters} | UNEXPLAINED
    data |= {"growth": {"file": "fish.csv"}, "lengths": {"file": "fish.csv"}, "analysis": {"outputs": ["spr"]}}
    plan = make_plan(
        Study.from_dict(data | {"sampling": {"n": draws, "seed": seed, "max_excluded": 0.9}}, folder=folder)
    )
    fit = fitted_among(plan.job.inputs.sources)["growth"].fit
    spr = np.nanquantile(plan.job.at_points((plan.design.points(0, draws), draws))["spr"], [0.05, 0.95])
    return [(truth.Linf, *fit.interval("Linf")), (truth.K, *fit.interval("K")), (truth.spr(), *spr)], fit.status

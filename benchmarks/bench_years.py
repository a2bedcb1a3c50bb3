"""What the years after a change, and the MSY points, add."""

import tempfile
from functools import partial
from pathlib import Path

import tomli_w
from common import STUDIES, Row, best_times, process, shipped

from uncertain_ypr import load_study
from uncertain_ypr.pipeline.plan import make_plan

# The command, with the paths left out unless the first argument is "with".
SWITCHED = """
import sys
from uncertain_ypr.cli import commands
start, with_paths = commands._start_early, sys.argv.pop(1) == "with"

def switch(*arguments):
    start(*arguments)
    from uncertain_ypr.advice.assess import assessment
    assessment.can_follow = assessment.can_follow if with_paths else lambda fishery: False

commands._start_early = switch
commands.main()
"""
MSY = ["msy", "F_msy", "spr_msy", "depletion_msy", "F_crash"]


def _long_lived():
    """Illustrative."""
    study = shipped("sirm")
    changed = {"M": {"dist": "lognormal", "median": 0.11, "sdlog": 0.31}, "K": {"value": 0.1, "percent": 10}}
    study["parameters"] |= changed | {"tmax": 50, "F": 0.25, "steepness": {"value": 0.7, "percent": 20}}
    study["search"]["F"] = {"min": 0, "max": 1}
    return study


ROWS = SHORT_LIFE, LONG_LIFE, MSY_POINTS = (
    Row("With the years after a change, against without: sirm.toml", most=1.15),
    Row("The same for a life of 50 years, with steepness", most=1.6),
    Row("The five MSY points, against F0.1", most=3),
)


def rows():
    with tempfile.TemporaryDirectory() as folder:
        (old := Path(folder, "old.toml")).write_text(tomli_w.dumps(_long_lived()))
        for row, path in ((SHORT_LIFE, STUDIES / "sirm.toml"), (LONG_LIFE, old)):
            runs = (
                partial(process, "-c", SWITCHED, x, "run", path, "--out", Path(folder, "out")) for x in ("with", "")
            )
            yield row.cost(*best_times(*runs, repeats=2 if row == SHORT_LIFE else 1))
    plan, n = make_plan(load_study(STUDIES / "msy.toml")), 4096
    values = plan.job.inputs.values(plan.design.points(0, n), n)
    msy, F_01 = best_times(*(partial(plan.job.asking(names).at_values, values) for names in (MSY, ["F_01"]))) / n
    yield MSY_POINTS.cost(msy, F_01)

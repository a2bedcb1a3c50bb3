"""A formula is changed in a copy of the package, and every engine must then agree with an independent integral."""

import json
import os
import shutil

import numpy as np
import pytest
from helpers import REFERENCE, ROOT, python
from scipy.integrate import cumulative_trapezoid, trapezoid

pytestmark = pytest.mark.slow

# The file of the biology, and the lines that are replaced in it.
CHANGES = {
    "growth": {  # L = Linf tanh(K (t - t0))
        "return exp(-K * years)": "return 2 * exp(-2 * K * years) / (1 + exp(-2 * K * years))",
        "return -log1p(-c) / K": "return (log1p(c) - log1p(-c)) / (2 * K)",
        "return K * (1 - c)": "return K * (1 - c * c)",
        "return log1p(b * K / M) / K": "return log1p(2 * b * K / M + (1 + (2 * b * K / M) ** 2) ** 0.5 - 1) / (2 * K)",
    },
    "maturity": {"return LOG_19 * (length - Lm50) / to_95": "return LOG_19 * (length - Lm50**2 / length) / to_95 - 2"},
}
USUAL = {
    "growth": lambda x: 1 - np.exp(-x),
    "maturity": lambda L: 1 / (1 + 19 ** ((35 - L) / 5)),
}
CHANGED = {
    "growth": np.tanh,
    "maturity": lambda L: 1 / (1 + np.exp(2) * 19 ** ((35**2 / L - L) / 5)),
}
EDGES, CV = np.arange(0, 81, 2.0), 0.1

# Runs in the copy without compiling, or with it. The studies are those of ``integrals`` below.
ENGINES = """
import json, pathlib, sys
import numpy as np
from gear_helpers import GILLNET, TRAWL, centre_of, gears_study
from helpers import REFERENCE, central, study
from length_helpers import FISH, with_lengths
from uncertain_ypr.models.curves.paths import Start, cohort_clock, follow_change
from uncertain_ypr.models.model import Model

edges, counts = json.loads(pathlib.Path("lengths.json").read_text())
outputs = ["ypr", "spr"]
at_centre = {
    "one gear": central({"name": "cohort"}, REFERENCE, outputs),
    "growth groups": central({"name": "cohort"}, REFERENCE | {"Linf_cv": 0.1}, outputs),
    "time steps": central({"name": "thompson_bell", "steps_per_year": 365}, REFERENCE, outputs),
    "several gears": centre_of(gears_study([TRAWL, GILLNET], analysis={"outputs": outputs})),
}
found = {name: [values["ypr"], values["spr"]] for name, values in at_centre.items()}
model = Model(with_lengths(pathlib.Path(), edges, counts), FISH)
F, gear = model.centre.p["F"], model.centre.current_gear
found["fit to lengths"] = [F[0], model.curves(model.centre).spr(F[:, None], gear)[0, 0]]
model = Model(study(REFERENCE, "cohort"), REFERENCE)
curves, change = model.curves(model.centre), (np.array([0.2]), np.array([33 / 60]))
landed, _, spawners = follow_change(Start.of(curves, True), curves, [change], 3, cohort_clock)
found["years"] = [landed[0, 1], spawners[0, 1]]
print(json.dumps(found))
"""


def trawl(F, Lc):
    return lambda L: F / (1 + 3 ** ((Lc - L) / 3))


def integrals(growth, maturity):
    """Return what each engine should give, and the catch by length class, by the trapezoid rule."""
    p = REFERENCE
    t = np.linspace(p["tr"], p["tmax"], 3901)  # 200 steps a year
    mean_length = p["Linf"] * growth(p["K"] * (t - p["t0"]))
    z = 6 * (np.arange(301)[:, None] + 0.5) / 301 - 3
    groups = (1 + CV * z) * mean_length, np.exp(-z * z / 2) / np.exp(-z * z / 2).sum()

    def died(rate):
        return cumulative_trapezoid(rate, t, initial=0)

    def sums(F, exposure, L=mean_length, share=1.0):
        unfished = share * np.exp(-p["M"] * (t - p["tr"])) * p["Winf"] * (L / p["Linf"]) ** 3
        biomass, mature = unfished * np.exp(-exposure), maturity(mean_length)
        return [
            trapezoid(F * biomass, t).sum(),
            trapezoid(mature * biomass, t).sum() / trapezoid(mature * unfished, t).sum(),
        ]

    def steady(fishing, L=mean_length, share=1.0):
        return sums(fishing(L), died(fishing(L)), L, share)

    def after(years):
        """Each fish has met the old fishing until so many years ago, and the new fishing since."""
        old, new = died(trawl(0.5, 24)(mean_length)), died(trawl(0.2, 33)(mean_length))
        return sums(trawl(0.2, 33)(mean_length), new + np.interp(t - years, t, old - new))

    one, in_groups = steady(trawl(0.5, 24)), steady(trawl(0.5, 24), *groups)
    expected = {
        "one gear": one,
        "growth groups": in_groups,
        "time steps": one,
        "several gears": steady(
            lambda L: trawl(0.25, 20)(L) + 0.6 * np.exp(-0.5 * (np.log(L / 36) / 0.2) ** 2), *groups
        ),
        "fit to lengths": [0.5, in_groups[1]],
        "years": [np.mean([after(years)[0] for years in np.arange(1.01, 2, 0.02)]), after(2)[1]],
    }
    F = trawl(0.5, 24)(groups[0])
    caught = died(groups[1] * F * np.exp(-died(p["M"] + F)))
    below = sum(np.interp(EDGES, L, so_far) for L, so_far in zip(groups[0], caught, strict=True))
    return expected, np.maximum(np.diff(below), 0) / below[-1]


# Growth groups are held to 1e-4, and the fit and the years to 0.5%, as in their own tests.
TOLERANCES = {
    "one gear": 1e-5,  # the error of the trapezoid rule
    "time steps": 1e-5,
    "growth groups": 1e-4,
    "several gears": 1e-4,
    "fit to lengths": 5e-3,
    "years": 5e-3,
}


# Compiling takes minutes and the formulas are the same without it, so one case with both changes is compiled.
@pytest.mark.parametrize(
    ("names", "is_compiled"),
    [(["growth"], False), (["maturity"], False), (["growth", "maturity"], True)],
    ids=["growth", "maturity", "both, compiled"],
)
def test_every_engine_follows_a_formula_that_is_changed_in_one_place(tmp_path, names, is_compiled):
    shutil.copytree(ROOT / "uncertain_ypr", tmp_path / "uncertain_ypr")
    for name in names:
        file = tmp_path / "uncertain_ypr" / "biology" / f"{name}.py"
        source = file.read_text(encoding="utf-8")
        for old, new in CHANGES[name].items():
            assert source.count(old) == 1
            source = source.replace(old, new)
        file.write_text(source, encoding="utf-8")
    formulas = USUAL | {name: CHANGED[name] for name in names}
    expected, shares = integrals(**formulas)
    (tmp_path / "lengths.json").write_text(json.dumps([EDGES.tolist(), (1e4 * shares).tolist()]))
    env = {"PYTHONPATH": str(ROOT / "tests"), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    env |= {"NUMBA_DISABLE_JIT": "0" if is_compiled else "1"}
    found = json.loads(python(ENGINES, cwd=tmp_path, env=os.environ | env))
    for engine, tolerance in TOLERANCES.items():
        assert found[engine] == pytest.approx(expected[engine], rel=tolerance), engine
    for name in names:  # each change is far larger than any tolerance
        unchanged = integrals(**formulas | {name: USUAL[name]})[0]
        assert all(found[engine][1] != pytest.approx(unchanged[engine][1], rel=0.02) for engine in TOLERANCES)

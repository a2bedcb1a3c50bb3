"""The package's layers, its public names, and its compiled code."""

import ast
import graphlib
import shutil
from collections import Counter

import numba
import numpy as np
import pytest
from helpers import ROOT, python, write_study

import uncertain_ypr
from uncertain_ypr import analysis, models, sampling
from uncertain_ypr.models.kernels.exponential import exp, log, log1p
from uncertain_ypr.models.kernels.jit import compiled
from uncertain_ypr.models.registry import BUILTIN

PACKAGE = ROOT / "uncertain_ypr"
LAYERS = [
    "version", "errors", "support", "runner", "biology", "fitting", "inputs", "summary", "sampling", "models",
    "study", "analysis", "advice", "results", "pipeline", "mix", "report", "loading", "warm_up",
    "api", "fits", "batch", "__init__", "app", "cli", "__main__",
]  # fmt: skip
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): ast.parse(path.read_text(encoding="utf-8"))
    for path in PACKAGE.rglob("*.py")
}


def module_named(parts):
    names = (".".join(parts), ".".join([*parts, "__init__"]))
    return next((name for name in names if name in MODULES), None)


def imported_by_name(call, package):
    """What ``import_module`` or ``on_first_use`` can load. A name that is put together may be any of its folder."""
    for argument in [*call.args[:1], *(keyword.value for keyword in call.keywords)]:
        start = argument.values[0] if isinstance(argument, ast.JoinedStr) else argument
        if isinstance(start, ast.Constant) and start.value.startswith("."):
            level = len(start.value) - len(start.value.lstrip("."))
            parts = [*package[: len(package) - level + 1], *filter(None, start.value.split("."))]
            if start is argument:
                yield module_named(parts)
            else:
                yield from (name for name in MODULES if name.split(".")[:-1] == parts and "__init__" not in name)


def imports(name):
    """All of them: at the top, inside functions, for the type checker, and by name."""
    package = name.split(".")[:-1]
    for node in ast.walk(MODULES[name]):
        if isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith("uncertain_ypr")):
            given = node.module.split(".") if node.module else []
            parts = [*package[: len(package) - node.level + 1], *given] if node.level else given[1:]
            yield from (module_named([*parts, alias.name]) or module_named(parts) for alias in node.names)
        elif isinstance(node, ast.Import):
            own = (alias.name.split(".") for alias in node.names if alias.name.startswith("uncertain_ypr"))
            yield from (module_named(parts[1:]) for parts in own)
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("import_module", "on_first_use"):
            yield from imported_by_name(node, package)


def test_imports_point_only_against_the_flow():
    for name in MODULES:
        for other in imports(name):
            assert LAYERS.index(other.split(".")[0]) <= LAYERS.index(name.split(".")[0]), (name, other)


def test_no_modules_need_each_other_in_a_circle():
    graph = {name: set(imports(name)) for name in MODULES}
    assert {"models.builtin.cohort", "models.kinds.user"} <= graph["models.registry"]
    assert "inputs.sources.draws" in graph["inputs.sources.__init__"]
    graphlib.TopologicalSorter(graph).prepare()


def test_no_two_classes_have_one_name():
    names = Counter(node.name for tree in MODULES.values() for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and not name.startswith("_")] == []


def test_no_code_tests_a_models_name():
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Compare):
                assert not {part.value for part in ast.walk(node) if isinstance(part, ast.Constant)} & set(BUILTIN), (
                    path
                )


TRIAL_MODEL = """
import numpy as np
from ..kinds.user import Formula

class Hump:
    parameters = ("M", "height")

    def ypr(self, F, tc, p):
        return p["height"] * F * np.exp(-F / p["M"] - (tc - 2) ** 2)

MODEL = Formula("trial", Hump())
MODEL.method = "Yield is a hump."
"""


@pytest.mark.slow
def test_a_built_in_model_is_one_new_file(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "uncertain_ypr")
    (tmp_path / "uncertain_ypr" / "models" / "builtin" / "trial.py").write_text(TRIAL_MODEL)
    code = (
        "import uncertain_ypr as u\n"
        "study = u.Study.from_dict({'model': {'name': 'Trial'}, 'parameters': {'M': 0.5, 'height': 7}})\n"
        "print(round(u.run(study, out='out').summary['central']['ypr_max'], 6))"
    )
    assert float(python(code, cwd=tmp_path)) == round(3.5 / np.e, 6)
    assert "Yield is a hump." in (tmp_path / "out" / "report.html").read_text("utf-8")


TRIAL_SOURCE = """
from .source import Drawn, Source

class Between(Drawn):
    names = varying = dimensions = ["K"]
    description = "between two numbers in a file"

    def __init__(self, path):
        self.low, self.high = map(float, path.read_text().split())
        self.centre = {"K": (self.low + self.high) / 2}

    def values(self, u, n):
        return {"K": self.low + u[0] * (self.high - self.low)}

class Trial(Source):
    key = "trial"
    file: str

    def gives(self, stated):
        return ["K"]

    def load(self, context):
        return Between(context.path(self.file))

SOURCE = Trial
"""
USE_OF_TRIAL_SOURCE = """
import pathlib, uncertain_ypr as u
from uncertain_ypr.app import bundles, workspace
found = u.run(u.load_study("s.toml"), out="out", report=False)
pathlib.Path("K.txt").write_text("0.2 0.5")
changed = u.run(u.load_study("s.toml"))
print(found.draws["K"].max().round(2), list(found.summary["sobol"]["ypr"]["factors"]))
again = u.run(u.load_study("out/study.toml"))
print(found.summary["digest"] != changed.summary["digest"], again.draws.equals(found.draws))
tab = workspace.Workspace(pathlib.Path("tabs"))
bundles.Opener(tab, bundles.on_disk).open("s.toml", pathlib.Path("s.toml").read_bytes())
print([path.name for path in tab.files.iterdir()])
"""


@pytest.mark.slow
def test_a_source_of_draws_is_one_new_file(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "uncertain_ypr")
    (tmp_path / "uncertain_ypr" / "inputs" / "sources" / "trial.py").write_text(TRIAL_SOURCE)
    (tmp_path / "K.txt").write_text("0.2 0.4")
    tables = {"trial": [{"file": "K.txt"}], "sensitivity": {"n": 128}, "analysis": {"outputs": ["ypr"]}}
    write_study(tmp_path / "s.toml", {"K": None}, **tables)
    assert python(USE_OF_TRIAL_SOURCE, cwd=tmp_path) == "0.4 ['K']\nTrue True\n['K.txt']\n"


def test_the_public_names():
    """Programs depend on these. Add to them, and remove none."""
    top = ["Fishery", "Results", "RunError", "Study", "StudyError", "__version__", "load_results", "load_study"]
    assert uncertain_ypr.__all__ == [*top, "register_model", "run"]
    assert all(getattr(uncertain_ypr, name) for name in uncertain_ypr.__all__)
    assert [*sampling.__all__, *models.__all__, *analysis.__all__] == [
        "sample", "BuiltinModel", "regress", "sobol_indices",
    ]  # fmt: skip


def test_our_exponential_equals_the_librarys():
    one = compiled(exp)
    many = numba.njit(lambda x: np.array([one(value) for value in x]))
    x = np.concatenate([np.random.default_rng(0).uniform(-690, 700, 100_000), np.linspace(-1, 1, 1001)])
    np.testing.assert_array_max_ulp(many(x), np.exp(x), maxulp=2)
    np.testing.assert_equal(many(np.array([-np.inf, -1e5, 0, np.nan])), [0, 0, 1, np.nan])


def test_our_logarithm_equals_the_librarys():
    rng = np.random.default_rng(0)
    for ours, theirs, x in (
        (log, np.log, np.concatenate([np.exp(rng.uniform(-690, 700, 100_000)), np.linspace(0.5, 2, 10_001)])),
        (log1p, np.log1p, np.concatenate([rng.uniform(-0.5, 1, 100_000), np.exp(rng.uniform(-600, 0, 10_000))])),
    ):
        many = numba.njit(lambda one, x: np.array([one(value) for value in x]))
        np.testing.assert_array_max_ulp(many(compiled(ours), x), theirs(x), maxulp=2)

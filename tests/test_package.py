"""The package's layers, its public names, and its compiled code."""

import ast
import shutil

import numba
import numpy as np
from helpers import ROOT, python

import uncertain_ypr
from uncertain_ypr import analysis, models, sampling
from uncertain_ypr.models.kernels.exponential import exp
from uncertain_ypr.models.kernels.jit import compiled
from uncertain_ypr.study.registry import BUILTIN

PACKAGE = ROOT / "uncertain_ypr"
LAYERS = [
    "version", "errors", "lazy", "processes", "files", "arrays", "names", "starters", "codes", "outputs", "tables",
    "runner",    "study", "summary", "sampling", "fishery", "lengths", "models", "analysis", "advice", "mix",
    "results", "report",
    "plan", "pipeline", "mix_plan", "mix_pipeline", "warm_up", "api", "batch", "app", "cli",
]  # fmt: skip


def imports(tree):
    """Those that run. Names that are only for the type checker bring no dependence."""
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.ImportFrom):
            yield node
        elif not (isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"):
            yield from imports(node)


def test_imports_point_only_against_the_flow():
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in imports(ast.parse(path.read_text(encoding="utf-8"))) if not parts[0].startswith("__") else ():
            if node.level == len(parts):
                assert LAYERS.index(node.module.split(".")[0]) < LAYERS.index(parts[0]), path


def test_no_code_tests_a_models_name():
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Compare):
                assert not {part.value for part in ast.walk(node) if isinstance(part, ast.Constant)} & set(BUILTIN), (
                    path
                )


TRIAL_MODEL = """
import numpy as np
from ..user import Formula

class Hump:
    parameters = ("M", "height")

    def ypr(self, F, tc, p):
        return p["height"] * F * np.exp(-F / p["M"] - (tc - 2) ** 2)

MODEL = Formula("trial", Hump())
MODEL.method = "Yield is a hump."
"""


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

"""If the internals of numba or llvmlite change, the kernels compile without them and give the same results."""

import json
import os

import pytest
from helpers import ROOT, python

pytestmark = pytest.mark.slow

FIT = """
import json, pathlib, warnings
import numpy as np, oracle
from length_helpers import FISH, with_lengths
from uncertain_ypr.models.model import Model

edges = np.arange(0, 81, 2.0)
counts = 1000 * oracle.catch_at_length(edges, 0.5, 24, FISH | {"delta_C": 0.05})
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    fitted = Model(with_lengths(pathlib.Path(), edges, counts), FISH).centre.first()
print(json.dumps([fitted["F"], fitted["Lc"], any("a slower one is used" in str(x.message) for x in caught)]))
"""
CHANGED_INTERNALS = {
    "on import": "import sys; sys.modules['uncertain_ypr.models.kernels.registers'] = None",
    "while compiling": "from uncertain_ypr.models.kernels import registers; registers._address = None",
}


@pytest.mark.parametrize("change", CHANGED_INTERNALS)
def test_eights_fall_back_to_arrays(tmp_path, change):
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), str(ROOT / "tests")])}
    *expected, is_warned = json.loads(python(FIT, cwd=tmp_path, env=env))
    assert not is_warned
    env |= {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for is_first_run in (True, False):
        *found, is_warned = json.loads(python(CHANGED_INTERNALS[change] + FIT, cwd=tmp_path, env=env))
        assert found == pytest.approx(expected, rel=1e-10)
        assert is_warned or not is_first_run

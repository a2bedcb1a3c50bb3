"""Compiled code between runs: who makes it, and what happens when it is damaged or its maker hangs."""

import os
import shutil
import subprocess
import sys

import pytest
from gate import wait_for
from helpers import ROOT, python

from uncertain_ypr.models.kernels import cache, jit, loops
from uncertain_ypr.support import processes

pytestmark = pytest.mark.slow
PACKAGE = ROOT / "uncertain_ypr"

# Prints a length from the smallest kernel, and whether that was loaded from the cache.
LENGTH = """
import numpy as np
from uncertain_ypr.models.kernels.loops import grow
from uncertain_ypr.models.kernels.jit import compiled
one, out, lengths = np.ones(1), np.empty(1), compiled(grow)
lengths(False, one, one, 0 * one, 0 * one, 0 * one, out)
print(round(out[0], 6), bool(lengths.stats.cache_hits))
"""


def test_compiled_code_is_cached_outside_the_install(tmp_path):
    install = tmp_path / "install"
    shutil.copytree(PACKAGE, install / "uncertain_ypr", ignore=shutil.ignore_patterns("__pycache__"))
    before = sorted(install.rglob("*"))
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    assert [python(LENGTH, env=env, cwd=install) for _ in range(2)] == ["0.632121 False\n", "0.632121 True\n"]
    assert sorted(install.rglob("*")) == before


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "file").touch()
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache")}
    assert python(LENGTH, env=env) == "0.632121 False\n"


@pytest.fixture
def env(tmp_path):
    return os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}


DAMAGE = {
    "emptied": lambda data: b"",
    "cut short": lambda data: data[: len(data) // 2],
    "a hole of zeros": lambda data: data[: len(data) // 8] + bytes(len(data) // 4) + data[3 * len(data) // 8 :],
}


@pytest.mark.parametrize(
    ("kind", "damage"),
    [("*.nbi", "emptied"), ("*.nbc", "cut short"), ("*.nbc", "a hole of zeros"), ("*.json", "emptied")],
)
def test_a_damaged_entry_is_compiled_again(tmp_path, env, kind, damage):
    python(LENGTH, env=env)
    (file,) = tmp_path.rglob(kind)
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [python(LENGTH, env=env) for _ in range(2)] == ["0.632121 False\n", "0.632121 True\n"]


def test_each_install_processor_and_python_has_a_cache_of_its_own(tmp_path, monkeypatch):
    keys = {cache._key()}
    shutil.copytree(PACKAGE, tmp_path / "second")
    monkeypatch.setattr(cache, "_KERNELS", tmp_path / "second" / "models" / "kernels")
    keys.add(cache._key())
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_name", lambda: "another")
    keys.add(cache._key())
    monkeypatch.setattr(sys, "version", "3.99")
    assert len(keys | {cache._key()}) == 4


def test_a_change_to_the_biology_is_compiled_again(tmp_path, monkeypatch):
    shutil.copytree(PACKAGE, tmp_path / "copy")
    monkeypatch.setattr(cache, "_KERNELS", tmp_path / "copy" / "models" / "kernels")
    before, file = cache._key(), tmp_path / "copy" / "biology" / "maturity.py"
    file.write_bytes(file.read_bytes() + b"\n")
    assert cache._key() != before


AHEAD = """
from uncertain_ypr.models.kernels import ahead, jit, loops
ahead.usable_cores = lambda: 2
ahead.compile_ahead([("fits", False)])
entry = jit.compiled(loops.fits, False)
print([(child.stdin, child.returncode) for child in jit.compilers.values()], bool(entry.stats.cache_hits))
"""


def test_the_compiling_child_fills_the_cache_and_has_no_input_to_block_on(env):
    assert [python(AHEAD, env=env) for _ in range(2)] == ["[(None, 0)] True\n", "[] True\n"]


DRAWS = """
import hashlib, sys, uncertain_ypr as u
from uncertain_ypr.models.kernels import ahead, jit
ahead.usable_cores = lambda: 2
stock = {"M": {"value": 0.5, "percent": 30}, "K": 0.3, "Linf": 60, "Winf": 2400, "b": 2.9, "Lc": 25, "L75": 27, "F": 1}
data = {"model": {"name": "cohort"}, "parameters": stock, "sampling": {"n": 500}, "sensitivity": {"method": "none"}}
draws = u.run(u.Study.from_dict(data), workers=%s).draws
print(hashlib.sha256(draws.to_numpy(float).tobytes()).hexdigest(), [x.returncode for x in jit.compilers.values()])
"""


def test_a_child_compiles_what_the_main_process_would(tmp_path, env):
    alone, helped = (python(DRAWS % n, env=env | {"NUMBA_CACHE_DIR": str(tmp_path / str(n))}).split() for n in (1, 2))
    assert (alone[1], helped[1]) == ("[]", "[0]")
    assert alone[0] == helped[0]


def hanging():
    return processes.spawn("signal", "pause")


@pytest.mark.skipif(sys.platform == "win32", reason="the child hangs by waiting for a signal")
def test_children_that_hang_delay_a_run_by_one_limit(monkeypatch):
    children, waits = {"grow_full": hanging(), "solve": hanging()}, []
    monkeypatch.setattr(jit, "compilers", children)
    monkeypatch.setattr(jit, "_deadlines", {})
    monkeypatch.setattr(jit, "_entries", {})
    monkeypatch.setattr(jit, "COMPILER_SECONDS", 0.5)
    monkeypatch.setattr(
        jit, "wait_for", lambda child, seconds: waits.append(seconds) or processes.wait_for(child, seconds)
    )
    assert callable(jit.compiled(loops.grow)) and callable(jit.compiled(loops.solve, False))
    assert len(waits) == 1 and waits[0] <= 0.5
    assert all(child.poll() is not None for child in children.values())


@pytest.mark.skipif(sys.platform == "win32", reason="the child hangs by waiting for a signal")
def test_a_child_ends_with_a_parent_that_is_killed():
    code = (
        "from uncertain_ypr.support import processes; print(processes.spawn('signal', 'pause').pid, "
        "flush=True); input()"
    )
    with subprocess.Popen([sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        child = int(parent.stdout.readline())
        parent.kill()

    def is_gone():  # a container may have no process that reaps it
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(child)], capture_output=True, text=True, check=False)
        return state.stdout.strip()[:1] in ("", "Z")

    assert wait_for(is_gone, 30)

"""A real Dask scheduler and two workers, on loopback."""

import json
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import distributed
import pytest
from gate import Gate, wait_for
from gear_helpers import FISH, GILLNET, TRAWL
from helpers import STUDIES, assert_identical, lognormal
from mix_helpers import DOUBTS, fishery, large, small, species

from uncertain_ypr import RunError, load_study, run
from uncertain_ypr.runner import Runner
from uncertain_ypr.runner import cluster as backend

pytestmark = pytest.mark.slow
DASK = [sys.executable, "-m", "dask"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    gate, home = Gate(tmp_path_factory.mktemp("gate")), tmp_path_factory.mktemp("workers")
    processes = []

    def start(*arguments):
        env = os.environ | {"GATE": str(gate.folder), "DASK_TEMPORARY_DIRECTORY": str(home)}
        processes.append(subprocess.Popen([*DASK, *arguments, *LOOPBACK], cwd=home, env=env))

    try:
        start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        file = home / "scheduler.json"
        address = json.loads(wait_for(lambda: file.exists() and file.read_text()))["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny")
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield SimpleNamespace(address=address, gate=gate, workers={process.pid: process for process in processes[1:]})
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_local_result(cluster):
    study = load_study(STUDIES / "data_poor.toml", settings=["sampling.n=2500", "sensitivity.n=128", "advice.n=256"])
    assert_identical(run(study, scheduler=cluster.address), run(study))


@pytest.mark.parametrize("name", ["gears", "survey"])
def test_several_gears_and_fitted_growth_give_the_local_result(cluster, name):
    study = load_study(STUDIES / f"{name}.toml", settings=["sampling.n=64", "sensitivity.n=64", "advice.n=256"])
    assert_identical(run(study, scheduler=cluster.address), run(study))


def test_a_mix_gives_the_local_result(cluster):
    mix = fishery(large(DOUBTS[0]), small())
    assert_identical(run(mix, scheduler=cluster.address), run(mix))


def test_a_mix_of_several_gears_gives_the_local_result(cluster):
    members = (
        species("Large", FISH | {"M": lognormal(0.45, 0.2), "Linf_cv": 0}, gears=[TRAWL, GILLNET]),
        species("Trawled", FISH | {"Linf_cv": 0}, gears=[TRAWL]),
    )
    mix = fishery(*members, mesh={"Trawl": 4, "Gillnet": 5})
    assert_identical(run(mix, scheduler=cluster.address), run(mix))


def test_a_version_mismatch_is_named(cluster, cli, monkeypatch):
    newer = backend.signature() | {"uncertain-ypr": "99"}
    monkeypatch.setattr(backend, "signature", lambda: newer)
    code, _, err = cli("run", STUDIES / "sparre.toml", "--scheduler", cluster.address)
    assert code == 2
    assert "version mismatch" in err
    assert "99 here" in err


def test_a_lost_worker_loses_nothing_and_the_others_need_no_model_file(cluster, monkeypatch):
    gate = cluster.gate
    monkeypatch.setenv("GATE", str(gate.folder))
    study = load_study(gate.study, allow_code=True)
    local = run(study)
    gate.close()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(run, study, scheduler=cluster.address)
        try:
            victim = cluster.workers[gate.waiting_process()]
            victim.kill()
            victim.wait()
            assert not running.done()
        finally:
            gate.open()
        assert_identical(running.result(120), local)


def test_a_lost_scheduler_is_named(cluster):
    lost = backend.Cluster(cluster.address)
    lost.close()
    with pytest.raises(RunError, match="was lost"):
        list(Runner(lost).map("Draws", dict, None, [1]))


def test_an_unreachable_scheduler_is_named(cli, monkeypatch):
    monkeypatch.setattr(backend, "CONNECT_SECONDS", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        code, _, err = cli("run", STUDIES / "sparre.toml", "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}")
    assert code == 2
    assert "cannot reach a Dask scheduler" in err


def test_a_missing_extra_is_named(cluster, cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    code, _, err = cli("run", STUDIES / "sparre.toml", "--scheduler", cluster.address)
    assert code == 2
    assert "[cluster]" in err

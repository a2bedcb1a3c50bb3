"""Several gears with lengths, and one gear that has a name."""

from functools import partial

from common import STUDIES, Row, best_times, command, shipped

ROWS = THREE, ONE = (
    Row("gears.toml, against lengths.toml", most=3.21),
    Row("lengths.toml as one named gear, against the plain study", most=1.1),
)


def _as_one_gear():
    study = shipped("lengths")
    lengths = study.pop("lengths") | {"file": str(STUDIES / "catch_lengths.csv")}
    return study | {"gears": [{"name": "Traps", "gear": study["model"].pop("gear"), "lengths": lengths}]}


def rows():
    three, one, plain = best_times(
        *(partial(command, study) for study in ("gears", _as_one_gear(), "lengths")), repeats=2
    )
    yield THREE.cost(three, plain)
    yield ONE.cost(one, plain)

"""A mix that several fleets fish. Every value is illustrative."""

import numpy as np
import pytest
from gear_helpers import FISH, GILLNET, LINE, TRAWL
from gear_oracle import Cohort, changed
from helpers import assert_identical, lognormal, warnings_of
from mix_helpers import SMALL, fishery, species

from uncertain_ypr import StudyError, load_results, load_study, run
from uncertain_ypr.api import plan_for

SMALL_FISH = {name: value for name, value in SMALL.items() if name not in ("F", "Lc", "delta_C")}
SMALL_TRAWL = {"name": "Trawl", "gear": "trawl", "F": 1.2, "Lc": 11, "L75": 12.5}
STOCKS = {"Large": (FISH, [TRAWL, GILLNET | {"F": 0.3}, LINE | {"F": 0.03}]), "Small": (SMALL_FISH, [SMALL_TRAWL])}
CATCHES, PRICES = {"Large": 300, "Small": 1000}, {"Large": 4, "Small": 1}
MESHES = {"Trawl": 4, "Gillnet": 9}
SEARCH = {"effort": {"min": 0.1, "max": 1.5}, "mesh": {"min": 3, "max": 13, "step": 0.5}}
CANDIDATES = [
    {"name": "Nets", "gears": {"Gillnet": {"effort": 0.5, "mesh": 11}}},
    {"name": "All", "effort": 0.8, "gears": {"Trawl": {"mesh": 6}, "Line": {"effort": 0}}},
]


def members(stocks=STOCKS, **changes):
    return [
        species(name, fish | changes.get(name, {}), gears=gears, catch=CATCHES[name], price=PRICES[name])
        for name, (fish, gears) in stocks.items()
    ]


def fleets(stocks=STOCKS, mesh=MESHES, candidates=CANDIDATES, **changes):
    return fishery(*members(stocks, **changes), mesh=mesh, search=SEARCH, advice={"n": 256, "candidates": candidates})


def numbers_in(value, path=""):
    if isinstance(value, dict):
        for key, own in value.items():
            yield from numbers_in(own, f"{path}/{key}")
    elif isinstance(value, list):
        for i, own in enumerate(value):
            yield from numbers_in(own, f"{path}/{i}")
    elif isinstance(value, int | float):
        yield path, value


def test_two_like_half_gears_give_the_results_of_one_gear():
    gears = {"Large": TRAWL | {"F": 0.6}, "Small": SMALL_TRAWL | {"Lc": 8, "L75": 9}}
    fish = {"Large": FISH | {"M": lognormal(0.45, 0.2)}, "Small": SMALL_FISH | {"M": lognormal(1.2, 0.2)}}

    def advice(names):
        stocks = {x: (fish[x], [gears[x] | {"name": n, "F": gears[x]["F"] / len(names)} for n in names]) for x in gears}
        return run(fishery(*members(stocks))).summary["advice"]

    one, halves = advice(["All"]), advice(["A", "B"])
    assert halves["next"] == one["next"] and one["recommended"]["mesh"] > 4
    for name in ("current", "recommended", "effort_only", "gear_only"):
        expected, found = dict(numbers_in(one[name])), dict(numbers_in(halves[name]))
        # Two gears have no one Lc, and no view of knife edges.
        expected = {path: x for path, x in expected.items() if not path.endswith("/Lc") and "knife" not in path}
        assert {path: found[path] for path in expected} == pytest.approx(expected, rel=1e-5, abs=1e-6), name
        for own in (halves[name] or {}).get("gears", {}).values():
            assert (own["effort"], own["mesh"]) == (one[name]["effort"], one[name]["mesh"])


@pytest.fixture(scope="module")
def found():
    return run(fleets())


def carried_out(option):
    """Each species' SPR, and the value that each fleet lands, from the independent model."""
    spr, values = {}, dict.fromkeys(option["gears"], 0.0)
    for name, (fish, gears) in STOCKS.items():
        cohort, new = Cohort(fish, per_year=96, groups=12), []
        for gear in gears:
            change, today = option["gears"][gear["name"]], MESHES.get(gear["name"])
            new.append(changed(gear, change["effort"], today and gear["Lc"] * change["mesh"] / today))
            if today and "L75" in gear:  # in a mix, the whole curve is in proportion to the mesh
                new[-1]["L75"] = gear["L75"] * change["mesh"] / today
        landed, spr[name] = cohort.steady(new)
        for gear, own in zip(gears, landed / cohort.steady(gears)[0].sum(), strict=True):
            values[gear["name"]] += own * CATCHES[name] * PRICES[name]
    return spr, np.array(list(values.values()))


@pytest.mark.parametrize("which", ["current", "recommended", "effort_only", "Nets", "All"])
def test_each_option_has_the_figures_of_the_act_that_it_names(found, which):
    advice = found.summary["advice"]
    option = advice["candidates"].get(which) or advice[which]
    (spr, values), (_, today) = carried_out(option), carried_out(advice["current"])
    assert {name: own["median_spr"] for name, own in option["species"].items()} == pytest.approx(spr, abs=2e-3)
    assert option["mean_value"] == pytest.approx(values.sum() / today.sum(), abs=2e-3)
    changes = [own["value_change"]["q50"] for own in option["gears"].values()]
    assert changes == pytest.approx(values / today - 1, abs=3e-3)
    assert option["gears"]["Line"]["mesh"] is None
    assert all(option["gears"][name]["mesh"] % SEARCH["mesh"]["step"] == 0 for name in MESHES)


def test_a_candidate_sets_what_it_names_and_leaves_the_rest(found):
    candidates = found.summary["advice"]["candidates"]
    levers = {x: [(own["effort"], own["mesh"]) for own in candidates[x]["gears"].values()] for x in candidates}
    assert levers == {"Nets": [(1, 4), (0.5, 11), (1, None)], "All": [(0.8, 6), (0.8, 9), (0, None)]}
    assert candidates["Nets"]["species"]["Small"]["mean_yield"] == pytest.approx(1)


def test_its_folder_opens_and_runs_again(found, tmp_path, cli):
    found.save(tmp_path / "out")
    assert_identical(load_results(tmp_path / "out"), found)
    assert plan_for(load_study(tmp_path / "out" / "study.toml")).fishery.mesh == MESHES
    assert (tmp_path / "out" / "tables" / "advice_by_gear.csv").exists()
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "Which gears gain" in page and "do not move to another" in page and "Under knife edges" not in page


def test_a_fleet_that_is_not_managed_stays_as_it_is():
    fish, (trawl, gillnet, line) = STOCKS["Large"]
    stocks = STOCKS | {"Large": (fish, [trawl, gillnet | {"managed": False, "F": 0.1}, line])}
    advice = run(fleets(stocks, candidates=[])).summary["advice"]
    own = advice[advice["next"]]["gears"]
    assert (own["Gillnet"]["effort"], own["Gillnet"]["mesh"]) == (1, 9) and own["Trawl"] != {"effort": 1, "mesh": 4}
    assert advice["by_gear"]["Gillnet"] is None
    spr, _ = carried_out({"gears": own | {"Gillnet": {"effort": 1 / 3, "mesh": 9}}})
    assert advice[advice["next"]]["species"]["Large"]["median_spr"] == pytest.approx(spr["Large"], abs=2e-3)


def test_one_mesh_for_several_fleets_is_warned_of():
    notices = {notice.code for notice in plan_for(fleets(mesh=4, candidates=[])).notices}
    assert "one_mesh_for_all" in notices


def test_fleets_with_their_own_meshes_get_no_such_warning(found):
    assert "one_mesh_for_all" not in warnings_of(found)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"mesh": {"Trawl": 4, "Seine": 5}}, "mesh.Seine: no species has a gear of this name"),
        ({"mesh": {"Trawl": -4}}, "mesh.Trawl"),
        ({"mesh": {}}, "mesh"),
        ({"stocks": STOCKS | {"Small": (SMALL, [])}}, "say which of"),
        ({"stocks": STOCKS | {"Small": (SMALL_FISH, [SMALL_TRAWL, GILLNET | {"Lc": 15, "managed": False}])}}, "agree"),
        ({"candidates": [{"name": "x", "mesh": 6}]}, "say which is to change"),
        ({"candidates": [{"name": "x", "gears": {"Line": {"mesh": 6}}}]}, "has no mesh today"),
        ({"candidates": [{"name": "x", "gears": {"Seine": {"effort": 1}}}]}, "is no managed gear"),
    ],
)
def test_what_cannot_be_meant_is_refused(changes, words):
    with pytest.raises(StudyError, match=words):
        plan_for(fleets(**changes))


def test_fleets_with_no_bounds_on_their_meshes_are_searched_around_their_own(tmp_path):
    stocks = {"Large": (FISH | {"Linf_cv": 0}, [TRAWL, GILLNET])}
    advice = run(fishery(*members(stocks), mesh=MESHES, search={}), out=tmp_path / "out").summary["advice"]
    assert all(0.5 <= own["mesh"] / MESHES[name] <= 2.5 for name, own in advice["recommended"]["gears"].items())
    assert "each mesh from half" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")

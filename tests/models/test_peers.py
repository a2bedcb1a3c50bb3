"""The examples of other packages. Each expected value is from quadrature or summation, not the package's answer."""

import math

import numpy as np
import pytest
from helpers import central

from uncertain_ypr.models import BuiltinModel


def ten_digits(expected):
    return pytest.approx(expected, rel=2e-9)


def by_quadrature(expected):
    return pytest.approx(expected, rel=1e-7)


def F_of(E, M):
    return M * E / (1 - E)


# Nemipterus marginatus, the knife-edge example of TropFishR 1.6.5.
THREADFIN = {"Winf": 286, "K": 0.37, "t0": -0.2, "M": 1.1, "tr": 0.4}
THREADFIN_YIELDS = [
    (0.4, 0.2, 3.46711705, 17.33558525, 0.006265678582, 0.6890536977),
    (0.4, 0.5, 5.454640936, 10.90928187, 0.009857477088, 0.4336214154),
    (0.4, 1, 5.998393665, 5.998393665, 0.01084013206, 0.2384237552),
    (0.4, 3, 4.605410725, 1.535136908, 0.008322771606, 0.06101852045),
    (0.6, 0.2, 3.484413796, 17.42206898, 0.006296936785, 0.7096909715),
    (0.6, 0.5, 5.709090519, 11.41818104, 0.01031731138, 0.4651215652),
    (0.6, 1, 6.657405143, 6.657405143, 0.01203107948, 0.2711905417),
    (0.6, 3, 5.950931579, 1.98364386, 0.01075435989, 0.08080407324),
    (0.8, 0.2, 3.436416075, 17.18208038, 0.006210196624, 0.7275719119),
    (0.8, 0.5, 5.820206763, 11.64041353, 0.0105181176, 0.4929110875),
    (0.8, 1, 7.10421769, 7.10421769, 0.01283854683, 0.3008267413),
    (0.8, 3, 7.072534153, 2.357511384, 0.01278128921, 0.0998283693),
    (1, 0.2, 3.325639092, 16.62819546, 0.006010003506, 0.7428418421),
    (1, 0.5, 5.78615433, 11.57230866, 0.01045657897, 0.5169770287),
    (1, 1, 7.319335581, 7.319335581, 0.01322730197, 0.3269812855),
    (1, 3, 7.882494137, 2.627498046, 0.01424502662, 0.117379874),
]
THREADFIN_POINTS = [
    (0.4, 0.9345460417, 0.5611564495, 0.7439071399, 0.4008410665),
    (0.6, 1.20784103, 0.6507351673, 0.9366858496, 0.4437735346),
    (0.8, 1.618043171, 0.74963225, 1.206476056, 0.4877265449),
    (1, 2.278666615, 0.8544080127, 1.597340653, 0.5313696329),
]


@pytest.mark.parametrize(("tc", "F", "ypr", "bpr", "relative_ypr", "relative_bpr"), THREADFIN_YIELDS)
def test_threadfin_yields(tc, F, ypr, bpr, relative_ypr, relative_bpr):
    model = BuiltinModel("beverton_holt")
    assert model.ypr(F, tc, THREADFIN) == ten_digits(ypr)
    assert model.bpr(F, tc, THREADFIN) == ten_digits(bpr)
    assert model.bpr(F, tc, THREADFIN) / model.bpr(0, tc, THREADFIN) == ten_digits(relative_bpr)
    relative = {"M_K": 1.1 / 0.37, "E": F / (F + 1.1), "C50": -math.expm1(-0.37 * (tc + 0.2))}
    assert central({"name": "relative"}, relative, ["ypr"])["ypr"] == ten_digits(relative_ypr)


def test_threadfin_is_not_fished_before_it_recruits():
    assert BuiltinModel("beverton_holt").ypr(0.5, 0.2, THREADFIN) == ten_digits(5.454640936)


@pytest.mark.parametrize("model", ["beverton_holt", "cohort"])
@pytest.mark.parametrize(("tc", "F_max", "F_01", "F_at_E_01", "F_05"), THREADFIN_POINTS)
def test_threadfin_reference_points(model, tc, F_max, F_01, F_at_E_01, F_05):
    p = central({"name": model}, THREADFIN | {"tc": tc}, ["F_max_at_gear", "F_01", "E_01", "F_05"])
    found = [p["F_max_at_gear"], p["F_01"], F_of(p["E_01"], 1.1), p["F_05"]]
    assert found == by_quadrature([F_max, F_01, F_at_E_01, F_05])


# Xiphias gladius (Berkeley and Houde 1980), TropFishR's sigmoid example. L75 is 1.1 times Lc.
SWORDFISH = {"Linf": 309, "K": 0.0949, "M": 0.18, "t0": 0}
SWORDFISH_YIELDS = [
    (100, 0.1, 0.02439439205, 0.02529841298),
    (100, 0.2, 0.02680297864, 0.02873845035),
    (100, 0.5, 0.02189476904, 0.02585478162),
    (118, 0.1, 0.02431615067, 0.02569211084),
    (118, 0.2, 0.02726885315, 0.03032012433),
    (118, 0.5, 0.02289183744, 0.02923766098),
    (150, 0.1, 0.02300120751, 0.02508093925),
    (150, 0.2, 0.02670957803, 0.03148039619),
    (150, 0.5, 0.02352440536, 0.03381648452),
    (180, 0.1, 0.01997697072, 0.02261849228),
    (180, 0.2, 0.02372526042, 0.02987450577),
    (180, 0.5, 0.02153969965, 0.03499363421),
]
SWORDFISH_POINTS = [
    (100, 2443.537077, 0.2197216346, 0.17544691, 0.1190607264),
    (118, 2578.021677, 0.269355841, 0.2121865691, 0.1328965375),
    (150, 2676.675824, 0.4306613074, 0.3296461596, 0.1648270321),
    (180, 2540.132179, 0.7891240141, 0.6016564614, 0.2058161048),
]


def swordfish(Lc, F, outputs):
    """Fished from 86 cm, the lower edge of the first length class. Also gives the survivors from length 0 to there."""
    p = SWORDFISH | {"a": 0.0003, "Lr": 86, "Lc": Lc, "L75": 1.1 * Lc, "F": F}
    return central({"name": "cohort"}, p, outputs), (1 - 86 / 309) ** (0.18 / 0.0949)


@pytest.mark.parametrize(("Lc", "F", "recursion", "exact"), SWORDFISH_YIELDS)
def test_swordfish_yields(Lc, F, recursion, exact):
    found, survivors = swordfish(Lc, F, ["ypr"])
    assert found["ypr"] * survivors / (0.0003 * 309**3) == by_quadrature(exact)
    classes = {"class_width": 8 / 309, "class_range": [86 / 309, 302 / 309], "skip_first_class": True}
    p = SWORDFISH | {"Lc": Lc, "L75": 1.1 * Lc, "F": F}
    assert central({"name": "pauly_soriano"} | classes, p, ["ypr"])["ypr"] == ten_digits(recursion)


@pytest.mark.parametrize(("Lc", "bpr", "F_max", "F_at_E_01", "F_01"), SWORDFISH_POINTS)
def test_swordfish_reference_points(Lc, bpr, F_max, F_at_E_01, F_01):
    p, survivors = swordfish(Lc, 0.2, ["bpr", "F_max_at_gear", "E_01", "F_01"])
    assert p["bpr"] * survivors / (1 - 90 / 309) ** (0.18 / 0.0949) == by_quadrature(bpr)  # per recruit of 90 cm
    assert [p["F_max_at_gear"], F_of(p["E_01"], 0.18), p["F_01"]] == pytest.approx([F_max, F_at_E_01, F_01], rel=1e-6)


# The examples of rFAMS 0.0.2, in mm and per 100 recruits.
FAMS = {"Linf": 592, "K": 0.2, "t0": -0.3, "a": 10**-5.528, "b": 3.273, "tmax": 15}
MINIMUM_LENGTHS = [
    (355, 0.45, 0.25, 19606.50477, 19.72241917),
    (200, 0.1, 0.1, 40818.3062, 38.98007725),
    (200, 0.5, 0.4, 6059.801011, 23.41441951),
    (450, 0.3, 0.4, 2174.601553, 1.248956042),
    (550, 0.9, 0.1, 68438.60633, 24.32122703),
]
LENGTH_BANDS = [
    (0.3, 1251.538902, 6037.309382, 2299.003996, 30.31907952),
    (0.4, 903.2553879, 3813.585864, 894.9546863, 19.68286869),
    (0.5, 614.9003527, 2223.163481, 325.126819, 12.04062329),
    (0.6, 384.7347426, 1154.658163, 103.7991385, 6.727816762),
]


def fams(model, **p):
    """Yield and number landed."""
    found = central(model, FAMS | p, ["ypr", "mean_weight"], units={"length": "mm"})
    return 100 * np.array([found["ypr"], found["ypr"] / found["mean_weight"]])


@pytest.mark.parametrize(("limit", "cf", "cm", "ypr", "number"), MINIMUM_LENGTHS)
def test_minimum_length(limit, cf, cm, ypr, number):
    assert fams({"name": "beverton_holt"}, Lc=limit, cf=cf, cm=cm) == ten_digits([ypr, number])
    released = {"name": "cohort", "min_length": limit, "release_mortality": 0}
    assert fams(released, Lc=100, cf=cf, cm=cm) == by_quadrature([ypr, number])


def test_minimum_length_with_recruits_counted_at_t0():
    assert fams({"name": "beverton_holt"}, Lc=355, cf=0.45, cm=0.25, tr=-0.3)[0] == ten_digits(17985.33611)


@pytest.mark.parametrize(("cm", "under", "inside", "above", "number"), LENGTH_BANDS)
def test_length_bands_as_three_harvest_slots(cm, under, inside, above, number):
    """Each band has its own F, so it is a slot fished on the survivors of the bands before it."""
    bands, survivors = [], 1.0
    for low, high, cf in ((200, 250, 0.25), (250, 325, 0.6), (325, 591.9, 0.15)):
        slot = {"name": "cohort", "harvest_slot": [low, high], "release_mortality": 0}
        bands.append(survivors * fams(slot, Lc=200, cf=cf, cm=cm))
        survivors *= (1 - cf) ** (math.log((592 - low) / (592 - high)) / 0.2)
    assert [band[0] for band in bands] == by_quadrature([under, inside, above])
    assert sum(band[1] for band in bands) == by_quadrature(number)


# Georges Bank haddock (Gabriel, Sissenwine and Overholtz 1989), the example of fishmethods 1.13-1.
WEIGHT = [0.088, 0.486, 1.106, 1.79, 2.427, 2.972, 3.412, 3.755, 4.015, 4.21, 4.356, 4.462, 4.539, 4.596, 4.637]
SELECTION = [0.06, 0.5, 0.897, 0.987] + [1] * 11
MATURITY = [0, 0.3, 0.81, 0.91, 0.98, 0.98, 0.99, 0.99, 0.99] + [1] * 6


@pytest.fixture
def haddock(tmp_path):
    rows = zip(range(1, 16), WEIGHT, SELECTION, MATURITY, strict=True)
    path = tmp_path / "ages.csv"
    path.write_text("age,weight,selection,maturity\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    return {"file": str(path)}


@pytest.mark.parametrize(
    ("M", "plus_group", "yields", "F_max", "F_01"),
    [
        (0.4, True, [0.1797855621, 0.2685505695, 0.3497497211, 0.3475588322, 0.306734561], 0.679877038, 0.336142719),
        (
            0.2,
            False,
            [0.5218432761, 0.6861976464, 0.7052701655, 0.5881920962, 0.4531214454],
            0.3345106774,
            0.1958829021,
        ),
    ],
)
def test_haddock_yields(haddock, M, plus_group, yields, F_max, F_01):
    options = haddock | {"plus_group": plus_group}
    assert BuiltinModel("age_table", **options).ypr([0.1, 0.2, 0.5, 1, 2], 0, {"M": M}) == ten_digits(yields)
    p = central({"name": "age_table"} | options, {"M": M}, ["F_max", "F_01"])
    assert [p["F_max"], p["F_01"]] == by_quadrature([F_max, F_01])


def test_haddock_spawning(haddock):
    options = haddock | {"F_before_spawning": 0.2, "M_before_spawning": 0.1667}
    biomass = np.array([9.000448859, 5.474716553, 3.64197736, 1.535956413, 0.6556441542, 0.253860095])
    spr = BuiltinModel("age_table", **options).spr([0, 0.1, 0.2, 0.5, 1, 2], 0, {"M": 0.2})
    assert spr == ten_digits(biomass / biomass[0])
    names = ["F_spr20", "F_spr30", "F_spr35", "F_spr40"]
    p = central({"name": "age_table"} | options, {"M": 0.2}, names)
    assert [p[name] for name in names] == by_quadrature([0.4329449972, 0.287782617, 0.2408013526, 0.2031344274])

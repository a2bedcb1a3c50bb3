"""Random sheets with other units, codes for no value, blanks and headers. Each gives the clean fit, or says why not."""

import functools
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from fit_helpers import Found
from scipy import special

from uncertain_ypr import StudyError

# Each unit as it may be written, with its size in cm, grams or years, and the key that names it, if there is one.
UNITS = {
    "length": {
        "": (1, "cm"), "cm": (1, "cm"), "mm": (0.1, "mm"), "millimetres": (0.1, "mm"), "inches": (2.54, "in"),
        "zoll": (2.54, "in"), "ft": (30.48, None), "0.5 cm": (0.5, None),
    },
    "weight": {
        "": (1, "g"), "g": (1, "g"), "gr": (1, "g"), "kg": (1000, "kg"), "mg": (0.001, "mg"), "lbs": (453.59237, "lb"),
        "Gramm": (1, "g"), "dag": (10, None),
    },
    "time": {
        "": (1, "years"), "yr": (1, "years"), "años": (1, "years"), "months": (1 / 12, "months"),
        "mon": (1 / 12, "months"), "Monate": (1 / 12, "months"), "wks": (7 / 365.25, "weeks"),
        "days": (1 / 365.25, "days"), "d": (1 / 365.25, "days"), "qtr": (0.25, None), "fortnights": (14 / 365.25, None),
    },
}  # fmt: skip
UNIT_KEYS = {"length": "unit", "weight": "weight_unit", "time": "time_unit"}
HEADERS = {
    "length": ("length", "Length", "TL", "Total length", "talla", "Longueur totale", "fork.length", "Pituus"),
    "age": ("age", "Age", "edad", "Idade", "final_age", "otolith age", "umur", "Alter"),
    "weight": ("weight", "Whole weight", "Peso total", "Poids", "wt", "berat", "Paino"),
    "stage": ("stage", "Maturity", "Estadio", "TKG", "gonad_stage", "Reife"),
    "release": ("L1", "Release length", "lenMark", "length_at_tagging", "Talla marcado"),
    "recapture": ("L2", "Recapture length", "lenRecap", "length_at_recapture", "Talla recaptura"),
    "years": ("dt", "time_at_liberty", "deltaTime", "Time at large", "elapsed"),
}
DIMENSIONS = {"length": "length", "release": "length", "recapture": "length", "weight": "weight"}
DIMENSIONS |= {"age": "time", "years": "time"}
CODES = ("", "NA", "-", "-9", "-999", "99999", "9999", "ND")
STAGE_CODES = ("", "NA", "-9", "9", "99", "U", "not staged", "?", "unknown")
KEYS = {"ages": "growth", "tags": "growth", "stages": "maturity", "weights": "weight"}
TABLES = {"stages": {"mature": [3, 4]}}
N = 120


@functools.cache
def clean(kind):
    rng = np.random.default_rng(7)
    age = rng.integers(1, 11, N).astype(float)
    length = 60 * -np.expm1(-0.3 * (age + 0.3)) * rng.normal(1, 0.07, N)
    years, release = rng.uniform(0.2, 3, N), rng.uniform(20, 50, N)
    is_mature = rng.random(N) < special.expit((length - 38) / 2.5)
    columns = {
        "ages": {"length": length, "age": age},
        "weights": {"length": length, "weight": 0.01 * length**3 * rng.lognormal(0, 0.1, N)},
        "stages": {"length": length, "stage": np.where(is_mature, 3, 1) + rng.integers(0, 2, N)},
        "tags": {
            "release": release,
            "recapture": release + (60 - release) * -np.expm1(-0.3 * years) + rng.normal(0, 0.8, N),
            "years": years,
        },
    }[kind]
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(columns).to_csv(Path(folder, "fish.csv"), index=False)
        return columns, Found(Path(folder), KEYS[kind], TABLES.get(kind)).best


def untidy(kind, rng):
    """The clean fish, and some more rows that each lack a value. Also the keys that would answer every question."""
    columns, frame, answers = clean(kind)[0], {}, {"columns": {}, "missing": ["NA"]}
    units = {name: str(rng.choice(list(sizes))) for name, sizes in UNITS.items()}
    more = int(rng.choice([0, 2, 8]))
    rows, spoilt = np.append(np.arange(N), rng.integers(0, N, more)), rng.choice(list(columns), more)
    without_unit = rng.choice(["release", "recapture", "neither"])
    for name, values in columns.items():
        header, size = str(rng.choice(HEADERS[name])), 1
        if dimension := DIMENSIONS.get(name):
            size, answers[UNIT_KEYS[dimension]] = UNITS[dimension][unit := units[dimension]]
            forms = ["{} ({})", "{} [{}]"] if " " in unit else ["{} ({})", "{}_{}", "{}.{}"]
            header = str(rng.choice(forms)).format(header, unit) if unit and name != without_unit else header
        cells, code = (
            [f"{x:.10g}" for x in values[rows] / size],
            str(rng.choice(STAGE_CODES if name == "stage" else CODES)),
        )
        for row in np.flatnonzero(spoilt == name):
            cells[N + row] = code
        frame[header], answers["columns"][name] = cells, header
        answers["missing"] += [code] if code else []
    if rng.random() < 0.5:
        frame["id"] = np.arange(N + more)
    return pd.DataFrame(frame).sample(frac=1, random_state=rng).sample(frac=1, axis=1, random_state=rng), answers


def outcome(folder, seed):
    rng = np.random.default_rng([seed, 30])
    kind = list(KEYS)[seed % len(KEYS)]
    (frame, answers), right = untidy(kind, rng), pytest.approx(clean(kind)[1], rel=1e-3, abs=1e-4)
    frame.to_csv(folder / "fish.csv", index=False, sep=str(rng.choice([",", ";", "\t"])))
    try:
        found = Found(folder, KEYS[kind], TABLES.get(kind))
        if found.best == right:
            return "right"
        message = found.warnings.get("unit_assumed", "")
    except StudyError as error:
        message = str(error)
    names_a_header = any(f'"{header}"' in message for header in answers["columns"].values())
    assert names_a_header or "columns = {" in message, (seed, list(frame), message)
    if None in answers.values():
        return "needs converting"
    assert Found(folder, KEYS[kind], TABLES.get(kind, {}) | answers).best == right, (seed, answers)
    return "right once answered"


@pytest.mark.parametrize(
    "seeds", [range(40), pytest.param(range(40, 400), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_an_untidy_sheet_gives_the_clean_fit_or_asks_and_gives_it_once_answered(tmp_path, seeds):
    assert {outcome(tmp_path, seed) for seed in seeds} == {"right", "right once answered", "needs converting"}

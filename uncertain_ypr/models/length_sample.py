"""Set a sample beside its stock: turn weights into numbers, and refuse what cannot be of this stock or is too small."""

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.keys.glossary import CENTIMETRES, GRAMS
from uncertain_ypr.inputs.lengths.frequencies import LEAST_FISH, LengthSample
from uncertain_ypr.inputs.lengths.sample import read_sheet
from uncertain_ypr.inputs.schema import StudyFile, origin_of, path_of
from uncertain_ypr.support.names import either

_USUAL_WEIGHT = 0.01  # grams for each cubic centimetre of length. It scales the numbers, and so moves no fit.


def read_lengths(study: StudyFile) -> LengthSample | None:
    """The file is read once, however many scenarios use it."""
    if not study.lengths:
        return None
    tables, key = origin_of(study).tables, f"lengths {study.lengths.model_dump_json()}"
    if key not in tables:
        tables[key] = read_sheet(path_of(study, study.lengths.file), study.lengths, study.units)
    sample: LengthSample = tables[key]
    return sample


def _in_numbers(study: StudyFile, sample: LengthSample, centre: dict[str, float]) -> LengthSample:
    if sample.weight_unit is None:
        return sample
    Linf, b = centre["Linf"], centre.get("b", 3.0)
    if "a" in centre or "Winf" in centre:
        grams = centre.get("Winf", centre.get("a", 0) * Linf**b) * GRAMS[study.units.weight]
    else:
        grams = _USUAL_WEIGHT * (Linf * CENTIMETRES[study.units.length]) ** 3
    return sample.in_numbers(grams / GRAMS[sample.weight_unit] / Linf**b, b, Linf)


def _require_enough(sample: LengthSample) -> None:
    counts = sample.counts
    if counts.sum() >= LEAST_FISH or sample.stated_n:
        return
    ways = []
    if sum(x.sum() for x in sample.by_sample.values()) >= LEAST_FISH:
        ways.append("pool more years with samples = [...]")
    if not np.allclose(counts % 1, 0):
        ways.append("if the counts are shares, give the number of fish that were measured as effective_n")
    remedy = either(ways) if ways else "measure more fish"
    raise StudyError(
        f"lengths: {either(sample.chosen, 'and')} of {sample.account.file} has {counts.sum():.6g} fish, "
        f"and a fit needs {LEAST_FISH}. {remedy[0].upper()}{remedy[1:]}."
    )


def _require_like_the_stock(study: StudyFile, sample: LengthSample, Linf: float) -> None:
    median, longest, unit = sample.quantile(0.5), sample.quantile(0.99), study.units.length
    if median <= 1.15 * Linf and longest >= 0.2 * Linf:
        return
    # Another unit must bring the largest fish near Linf too. Weights, for one, are spread too widely for that.
    scales = {name: size / CENTIMETRES[sample.unit] / Linf for name, size in CENTIMETRES.items()}
    fitting = [f'unit = "{name}"' for name, x in scales.items() if 0.2 < median * x < 0.95 and longest * x < 1.3]
    column = sample.account.columns.get("length")
    check = f'Check Linf, and that "{column}" holds the lengths' if column else "Check Linf and the layout"
    way_out = f" If both are right, the unit is not: {either(fitting)} under [lengths] would fit." if fitting else ""
    raise StudyError(
        f"lengths: the median length in {sample.account.file} is {median:.4g} {unit}, which cannot be of a stock whose "
        f"Linf is {Linf:.4g} {unit}. {check}.{way_out}"
    )


def usable(study: StudyFile, sample: LengthSample, centre: dict[str, float]) -> LengthSample:
    """The sample in numbers of fish. ``centre`` has the central parameters."""
    sample = _in_numbers(study, sample, centre)
    _require_enough(sample)
    _require_like_the_stock(study, sample, centre["Linf"])
    return sample

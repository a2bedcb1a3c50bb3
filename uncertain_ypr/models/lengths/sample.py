"""Prepare samples of lengths for the fit, and refuse those that are too small or cannot be from this stock."""

from dataclasses import replace

import numpy as np

from uncertain_ypr.errors import Fault, StudyError
from uncertain_ypr.inputs.gears import sampled_studies
from uncertain_ypr.inputs.keys.glossary import CENTIMETRES, GRAMS
from uncertain_ypr.inputs.lengths.frequencies import LEAST_FISH, LengthSample
from uncertain_ypr.inputs.lengths.landings import describe_raising
from uncertain_ypr.inputs.schema import StudyFile
from uncertain_ypr.models import messages
from uncertain_ypr.models.parameters.stock import DEFAULT_B
from uncertain_ypr.sampling.length_factors import read_all_lengths

_USUAL_WEIGHT = 0.01  # weight over length cubed [g/cm³]. It scales all classes alike, so their shares stay the same.
# These limits are fractions of Linf. The "longest" fish is the 99th percentile of the sample.
_HIGHEST_MEDIAN, _LEAST_LONGEST = 1.15, 0.2  # a sample beyond these cannot be from the stock
_LIKELY_MEDIANS, _LIKELY_LONGEST = (0.2, 0.95), 1.3  # another unit is suggested only if it meets these


def _in_numbers(study: StudyFile, sample: LengthSample, centre: dict[str, float]) -> LengthSample:
    """Convert a sample that gives the weight in each class to numbers of fish. Return any other unchanged."""
    if sample.weight_unit is None:
        return sample
    Linf, b = centre["Linf"], centre.get("b", DEFAULT_B)
    if "a" in centre or "Winf" in centre:
        grams = centre.get("Winf", centre.get("a", 0) * Linf**b) * GRAMS[study.units.weight]
    else:
        grams = _USUAL_WEIGHT * (Linf * CENTIMETRES[study.units.length]) ** 3
    return sample.in_numbers(grams / GRAMS[sample.weight_unit] / Linf**b, b, Linf)


def _raised(sample: LengthSample, centre: dict[str, float]) -> LengthSample:
    """Weigh each month's fish by the central b, so that they can be raised to landings that are given by weight."""
    b = centre.get("b", DEFAULT_B)
    sample = sample.weighed(b, centre["Linf"])
    if not sample.raising:
        return sample
    notes = [*sample.account.notes, describe_raising(sample.raising, sample.chosen, b)]
    return replace(sample, account=replace(sample.account, notes=notes))


def _require_enough(sample: LengthSample) -> None:
    counts = sample.counts
    if counts.sum() >= LEAST_FISH or sample.stated_n:
        return
    raise StudyError(
        messages.too_few_fish(
            "lengths",
            sample.account.file,
            sample.chosen,
            counts.sum(),
            LEAST_FISH,
            could_pool=sum(x.sum() for x in sample.by_sample.values()) >= LEAST_FISH,
            may_be_shares=not np.allclose(counts % 1, 0),
        )
    )


def _require_like_the_stock(study: StudyFile, sample: LengthSample, Linf: float) -> None:
    median, longest = sample.quantile(0.5), sample.quantile(0.99)
    if median <= _HIGHEST_MEDIAN * Linf and longest >= _LEAST_LONGEST * Linf:
        return
    # Suggest another unit only if it also suits the longest fish. A column of weights varies too widely to pass.
    low, high = _LIKELY_MEDIANS
    scales = {unit: size / CENTIMETRES[sample.unit] / Linf for unit, size in CENTIMETRES.items()}
    fitting = [unit for unit, x in scales.items() if low < median * x < high and longest * x < _LIKELY_LONGEST]
    file, column = sample.account.file, sample.account.columns.get("length")
    raise StudyError(
        messages.lengths_unlike_the_stock("lengths", file, column, median, Linf, study.units.length, fitting)
    )


def usable_samples(study: StudyFile, centre: dict[str, float]) -> dict[str, LengthSample]:
    """Return each gear's prepared sample, by the gear's name. The faults of all gears are raised together."""
    samples, studies, faults = read_all_lengths(study), sampled_studies(study), list[Fault]()
    for gear, sample in samples.items():
        try:
            samples[gear] = usable(studies[gear], sample, centre)
        except StudyError as error:
            faults += error.inside("gear", gear) if gear else error.faults
    if faults:
        raise StudyError(*faults)
    return samples


def usable(study: StudyFile, sample: LengthSample, centre: dict[str, float]) -> LengthSample:
    """Return the checked sample in numbers of fish, raised to any monthly catch, at the central parameters."""
    sample = _raised(_in_numbers(study, sample, centre), centre)
    _require_enough(sample)
    _require_like_the_stock(study, sample, centre["Linf"])
    return sample

"""The ways in which a sample of lengths can differ from the steady catch. Each is a factor with one dimension."""

from collections.abc import Mapping

import numpy as np

from uncertain_ypr.errors import Fault, StudyError
from uncertain_ypr.inputs.gears import sampled_studies
from uncertain_ypr.inputs.lengths.frequencies import LengthSample
from uncertain_ypr.inputs.lengths.sample import read_sheet
from uncertain_ypr.inputs.schema import StudyFile, origin_of, path_of
from uncertain_ypr.support.arrays import Floats

# Each of these columns picks a draw's replicate of one departure. NaN stands for none.
LENGTHS, YEAR_CLASSES, TRIPS, MONTHS = "_lengths", "_year_classes", "_trips", "_months"
DEPARTURES = YEAR_CLASSES, TRIPS, MONTHS
FACTORS = {"lengths": LENGTHS, "year_classes": YEAR_CLASSES, "trips": TRIPS, "months": MONTHS}
DEFAULT_SIGMA_R = 0.6
YEAR = 12  # months
_SHORT_LIVED_M = 1.5  # per year: from here on, a pulse of recruits skews even a sample from every month
_UNEVEN = (0.1, 0.2)  # the first two harmonics of the months' shares, beyond which a yearly pulse would show


def read_lengths(study: StudyFile) -> LengthSample | None:
    """The file is read once, however many scenarios use it."""
    if not study.lengths:
        return None
    tables, key = origin_of(study).tables, f"lengths {study.lengths.model_dump_json()}"
    if key not in tables:
        tables[key] = read_sheet(path_of(study, study.lengths.file), study.lengths, study.units)
    sample: LengthSample = tables[key]
    return sample


def read_all_lengths(study: StudyFile) -> dict[str, LengthSample]:
    """By the name of their gear. The faults of all gears are raised together."""
    samples: dict[str, LengthSample] = {}
    faults: list[Fault] = []
    for gear, own in sampled_studies(study).items():
        try:
            if sample := read_lengths(own):
                samples[gear] = sample
        except StudyError as error:
            faults += error.inside("gear", gear) if gear else error.faults
    if faults:
        raise StudyError(*faults)
    return samples


def month_shares(study: StudyFile, sample: LengthSample, names: list[str]) -> Floats | None:
    """The share of some samples' fish in each month, if that is known. The study's word is about the fitted ones.

    Where the lengths are raised to ``monthly_catch``, these are the shares of the landings.
    """
    if study.lengths and study.lengths.months and names == sample.chosen:
        return np.isin(np.arange(1, YEAR + 1), study.lengths.months) / len(study.lengths.months)
    return sample.months_of(names)


def trip_count(study: StudyFile, sample: LengthSample, names: list[str]) -> int | None:
    if study.lengths and study.lengths.trips and names == sample.chosen:
        return study.lengths.trips
    by_trip = sample.trips_of(names)
    return None if by_trip is None else len(by_trip)


def _is_uneven(shares: Floats) -> bool:
    return bool((np.abs(np.fft.rfft(shares))[1:3] > _UNEVEN).any())


def _is_short_lived(study: StudyFile, centre: Mapping[str, float]) -> bool:
    M, M_K, K = (centre.get(name, 0.0) if name in study.given else 0.0 for name in ("M", "M_K", "K"))
    return (M or M_K * K) >= _SHORT_LIVED_M


def overweighs_lean_months(study: StudyFile, sample: LengthSample, centre: Mapping[str, float]) -> bool:
    """Whether every month counts about the same, in a stock whose numbers may swing widely within a year."""
    months = month_shares(study, sample, sample.chosen)
    return months is not None and not _is_uneven(months) and _is_short_lived(study, centre)


def length_factors(study: StudyFile, centre: Mapping[str, float], names: list[str] | None = None) -> list[str]:
    """Those that apply to some samples, by default the fitted ones. A stated ``effective_n`` has counted the trips."""
    if study.several_gears:
        read_all_lengths(study)
        of_any = {name for own in sampled_studies(study).values() for name in length_factors(own, centre)}
        return [name for name in FACTORS if name in of_any]
    if not study.lengths or not (sample := read_lengths(study)):
        return []
    if study.lengths.steady:
        return ["lengths"]
    names, sigma_R = names or sample.chosen, study.parameters.get("sigma_R")
    months = month_shares(study, sample, names)
    applies = {
        "lengths": True,
        "year_classes": not (sigma_R and sigma_R.is_fixed and sigma_R.value == 0),
        "trips": trip_count(study, sample, names) is not None and not study.lengths.effective_n,
        "months": months is not None and (_is_uneven(months) or _is_short_lived(study, centre)),
    }
    return [name for name in FACTORS if applies[name]]

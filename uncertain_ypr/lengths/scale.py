"""Refuse a sample that cannot be of this stock, or is too small to fit."""

from ..errors import StudyError
from ..names import either
from ..study.glossary import CENTIMETRES
from ..study.study import Study
from .sample import LEAST_FISH, LengthSample


def require_usable(study: Study, sample: LengthSample, Linf: float) -> None:
    file, unit, n = sample.account.file, study.units.length, sample.counts.sum()
    if n < LEAST_FISH and not sample.stated_n:
        raise StudyError(
            f"lengths: {either(sample.chosen, 'and')} of {file} has {n:.6g} fish, "
            f"and a fit needs {LEAST_FISH}. Pool more "
            "years with samples = [...]. If the counts are shares, give effective_n."
        )
    median, longest = sample.quantile(0.5), sample.quantile(0.99)
    if median > 1.15 * Linf or longest < 0.2 * Linf:
        read_as = CENTIMETRES[(study.lengths and study.lengths.unit) or unit]
        fitting = [
            f'unit = "{name}"' for name, size in CENTIMETRES.items() if 0.2 < median * size / read_as / Linf < 0.95
        ]
        way_out = (
            f"The likely cause is the wrong unit: {either(fitting)} under [lengths] would fit"
            if fitting
            else "Check the unit"
        )
        raise StudyError(
            f"lengths: the median length in {file} is {median:.4g} {unit}, which cannot be of a stock whose Linf is "
            f"{Linf:.4g} {unit}. {way_out}. If not, check Linf, and the column that was read."
        )

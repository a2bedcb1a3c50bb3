"""The wording of what is wrong with a distribution, a correlation or a design, or doubtful in it."""

import math
from collections.abc import Mapping

from uncertain_ypr.errors import fault, warning
from uncertain_ypr.inputs.keys.glossary import Domain

# Distributions


@fault
def centre_outside_interval(key: str, family: str) -> str:
    other = "a lognormal if it is skewed" if family == "normal" else "a normal if it is symmetric"
    return f"{key}: the centre that is given does not fit ci95. Give ci95 alone, or take {other}."


@fault
def cv_of_zero_mean(key: str) -> str:
    return f"{key}: a mean of 0 has no cv. Give sd."


@fault
def beta_beyond_unit_interval(key: str) -> str:
    return f"{key}: a beta lies between 0 and 1, and min and max only truncate it. For another range, use pert."


@fault
def beta_too_wide(key: str, mean: float, sd: float) -> str:
    return f"{key}: no beta has mean {mean:g} and sd {sd:g}. It needs sd² < mean (1 - mean)."


@fault
def distribution_not_positive(key: str, family: str) -> str:
    return f"{key}: a {family} is above 0. Give its mean or ci95 on the natural scale, not as logarithms."


@fault
def limits_cut_off_distribution(key: str) -> str:
    return f"{key}: min and max cut off nearly all of the distribution. Check them and their unit."


@fault
def limits_leave_no_values(key: str) -> str:
    return f"{key}: min and max leave none of the values."


@fault
def distribution_not_computed(key: str, error: Exception) -> str:
    return f"{key}: {error}"


@warning("normal_truncated")
def normal_truncated(name: str, domain: Domain, share: float) -> str:
    return (
        f"{name} must be {domain}, so {share:.1%} of its normal distribution was cut off. This shifts "
        "its centre and narrows it. A lognormal or a beta may say better what you know."
    )


# Correlations


@fault
def correlations_contradict(key: str, ranks: Mapping[tuple[str, str], float]) -> str:
    pairs = []
    for (first, second), rank in ranks.items():
        remark = " (not given)" if rank == 0 else ""
        pairs.append(f"{first} and {second}: {rank:g}{remark}")
    return (
        f"{key}: these cannot all hold, as their matrix is not positive definite: {'; '.join(pairs)}. "
        "Weaken one, or give the pair that is missing."
    )


# Designs


@fault
def grid_too_large(key: str, levels: int, dimensions: int, n: int, limit: int) -> str:
    return (
        f"{key}: {levels:,} levels of {dimensions} uncertain inputs make a grid of about "
        f'10^{math.log10(n):.0f} points, and the limit is {limit:,}. Take fewer levels, or method = "lhs".'
    )


@warning("grid_size")
def grid_of_other_size(levels: int, n: int, asked: int) -> str:
    return f"The grid has {levels} levels and {n:,} points, not the {asked:,} of sampling.n."


@warning("coarse_grid")
def coarse_grid(levels: int) -> str:
    return (
        f"A grid of {levels} levels leaves out the tails of a distribution that is not uniform, so the "
        'outputs\' ranges are too narrow. Use method = "lhs" for intervals and probabilities.'
    )


@fault
def sobol_sample_too_large(key: str, n: int) -> str:
    return f"{key}: the next power of two is {n:,}, above the limit. Take {n // 2:,}."


@warning("sobol_size")
def sobol_sample_rounded_up(asked: int, n: int) -> str:
    return f"A Sobol sample is balanced only at a power of two, so {asked:,} draws were rounded up to {n:,}."


@warning("levels_ignored")
def levels_ignored(method: str, n: int) -> str:
    return f"sampling.levels is for a grid only. The {method} sample has {n:,} draws."

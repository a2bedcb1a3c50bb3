"""The wording of what is wrong with the fish that are fitted, or doubtful about a fit."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from uncertain_ypr.errors import Notice, fault, warning
from uncertain_ypr.fitting.fit import FishFit
from uncertain_ypr.inputs.tables.account import line_list
from uncertain_ypr.support.names import counted, either, quoted

_LISTED = 12
_WOULD_HELP = {
    "ages": "More of the youngest and the oldest fish would help, or a prior for Linf under [parameters].",
    "tags": "Longer times at large, and larger fish, would help, or a prior for Linf under [parameters].",
    "lengths": "Monthly samples with the small fish would help, or some ages, or a prior for Linf or K.",
    "stages": "More fish near the length at maturity would help.",
    "weights": "A wider range of lengths would help, or b under [parameters].",
}
_MAY_BE_WHY = {
    "ages": "Sexes that are pooled, errors of ageing or a gear that misses the small fish may be why.",
    "tags": "Over a fifth of the fish count as outliers. Check the lengths and the times.",
    "lengths": "Try seasonal = true or pulses = 2. Several gears or places in one sheet may also be why.",
    "stages": "Resting adults that were staged as immature, or pooled sexes, may be why.",
    "weights": "The scatter is wide, or b is not from 2 to 4. Check the columns and their units.",
}


def _some(labels: Sequence[str]) -> str:
    return quoted(labels[:_LISTED]) + (" and more" if len(labels) > _LISTED else "")


# The sheet


@fault
def column_in_doubt(key: str, path: Path, name: str, rivals: Sequence[str], headers: Sequence[str]) -> str:
    found = f"{quoted(rivals)} could each hold" if rivals else f"none of {_some(headers)} plainly holds"
    return f'{key}: in {path}, {found} the {name.replace("_", " ")}. Name it with columns = {{ {name} = "..." }}.'


@fault
def column_of_other_data(key: str, name: str, data: str, known: Sequence[str]) -> str:
    return f"{key}: {name} is not a column of {data}, which have {either(known, 'and')}."


@fault
def only_for(key: str, data: str) -> str:
    return f"{key}: it is only for growth from {data}. Leave it out."


@fault
def date_unreadable(path: Path, label: str) -> str:
    return f'{path}: "{label}" is no date with a year and a month. Write it as 2024-03-15.'


@warning("date_order")
def date_order_chosen(path: Path, style: str) -> str:
    return f"{path.name}: the dates are in doubt, and were read {style}. If wrongly, write them as 2024-03-15."


@fault
def negative_measure(path: Path, line: int, header: str) -> str:
    return f'{path}, line {line}: "{header}" is negative. If that is a code for no value, empty the cell.'


@fault
def counts_not_whole(path: Path, header: str) -> str:
    return f'{path}: "{header}" must count the fish that were measured, in whole numbers, and not a raised catch.'


@warning("counts_unread")
def counts_unread(key: str, path: Path, header: str) -> str:
    return (
        f'{path.name}: [{key}] takes each row for one fish. If "{header}" counts fish that are alike, give '
        f'columns = {{ count = "{header}" }}.'
    )


@warning("slips_left_out")
def slips_left_out(path: Path, lines: Sequence[int]) -> str:
    return (
        f"{path.name}: left out {counted(len(lines), 'row')} far from the others, as a slip of the decimal point or of "
        f"the unit would be ({line_list(lines, len(lines))})."
    )


@warning("slips_left_out")
def long_fish_left_out(path: Path, count: float, length: float) -> str:
    return f"{path.name}: [growth] left out {count:g} fish longer than {length:.4g}, as slips of the decimal point."


@fault
def several_stocks(key: str, path: Path, header: str, labels: Sequence[str]) -> str:
    return f'{key}: "{header}" in {path} has {_some(labels)}. Choose with where = {{ "{header}" = "{labels[0]}" }}.'


@warning("groups_differ")
def groups_differ(key: str, path: Path, header: str, labels: Sequence[str]) -> str:
    return (
        f'{path.name}: [{key}] pools {_some(labels)} of "{header}", which differ beyond chance. To fit one, give '
        f'where = {{ "{header}" = "{labels[0]}" }}. SPR is about the females.'
    )


@fault
def too_few_to_fit(key: str, path: Path, count: int, fewest: int) -> str:
    return f"{key}: {path} has {count} usable fish, and the fit needs at least {fewest}."


@fault
def no_prior(key: str, name: str, table: str) -> str:
    return (
        f"{key}: [{table}] fits {name}, so here it is held or is a prior. Give a number or a distribution, and not an "
        "estimator or a list, or leave it out."
    )


# Growth


@fault
def too_few_ages(key: str, path: Path, count: int, fewest: int) -> str:
    return (
        f"{key}: {path} has fish of {counted(count, 'age')}, and the curve needs {fewest}: one for each of Linf, K "
        "and t0 that is not under [parameters]."
    )


@fault
def times_not_years(key: str, path: Path, header: str, longest: float) -> str:
    return f'{key}: "{header}" in {path} goes up to {longest:g} years. Give time_unit = "days" or "months".'


@fault
def no_growth_seen(key: str, path: Path) -> str:
    return f"{key}: the fish in {path} do not get longer with time. Check which columns are read."


@fault
def seasons_need_times_of_year(key: str) -> str:
    return f"{key}: seasons need ages with fractions of a year, or tags with both their dates."


@fault
def fish_below_smallest(key: str, path: Path, count: int, length: float) -> str:
    return f"{key}: {count:,} fish in {path} are shorter than {length:g}. Give the smallest length that could be kept."


@warning("young_fish_missed")
def young_fish_missed(t0: float, share: float) -> str:
    return (
        f"t0 is {t0:.2g}, so the curve has {share:.0%} of Linf at age 0. A catch that lacks the small young fish "
        "does that, with too low a K and too high a Linf. Give [growth] min_length, or hold t0 under [parameters]."
    )


@warning("growth_from_tags")
def growth_from_tags() -> str:
    return (
        "Growth is from tags. Their Linf and K are not quite those of growth by age (Francis 1988), which the model "
        "takes them for: Linf tends to be higher, and K lower."
    )


@fault
def growth_from_weights(key: str, path: Path) -> str:
    return f"{key}: {path} has weights by class. Growth needs the numbers of fish that were measured."


@fault
def no_dates(key: str, path: Path) -> str:
    return (
        f"{key}: {path} has no ages, no tags, and no dates with a month. Name the column with "
        'columns = { age = "..." } or columns = { date = "..." }.'
    )


@fault
def one_date(key: str, path: Path) -> str:
    return f"{key}: the fish in {path} are all from about one date. Growth shows only between samples months apart."


@fault
def too_few_classes_to_fit(key: str, path: Path, count: int, fewest: int) -> str:
    return f"{key}: the fish in {path} fill {count} classes of length, and the fit needs at least {fewest}."


@warning("two_pulses")
def two_pulses_fit_better() -> str:
    return (
        "The lengths fit two pulses of recruits a year better than one, so growth is from two. [growth] pulses sets it."
    )


# Maturity and weight


@fault
def stages_not_plain(key: str, path: Path, header: str, stages: Sequence[str]) -> str:
    return f'{key}: "{header}" in {path} has {_some(stages)}. List those that are mature, as mature = ["III", "IV"].'


@fault
def all_of_one_stage(key: str, path: Path, are_mature: bool, stages: Sequence[str]) -> str:
    return (
        f"{key}: {'all' if are_mature else 'none'} of the fish in {path} are mature, so they cannot tell the length at "
        f"maturity. Their stages are {_some(stages)}. Check mature, or give Lm50 under [parameters]."
    )


@fault
def mature_fish_smaller(key: str, path: Path) -> str:
    return f"{key}: the mature fish in {path} are no longer than the others. Check which stages are mature."


@fault
def one_length(key: str, path: Path) -> str:
    return f"{key}: the fish in {path} are all of one length, so they cannot tell b. Hold it under [parameters]."


# The status of any fit


@warning("weak_fit")
def weak_fit(key: str, data: str, why: str) -> str:
    return f"The fit of {key} is weak: {why}. {_WOULD_HELP[data]}"


@warning("poor_fit_to_fish")
def poor_fit(key: str, data: str) -> str:
    return f"The fit of {key} to the {data} is poor, so its ranges may be too narrow. {_MAY_BE_WHY[data]}"


def _why_weak(data: str, fit: FishFit) -> str:
    if fit.shows_no_growth:
        return "no cohorts can be followed from date to date for sure, so the lengths do not show how fast fish grow"
    if fit.rival_K:
        return f"the {data} allow several answers, with a K of {either(f'{K:.2g}' for K in fit.rival_K)}"
    if fit.sees_only_young:
        return "so few fish live to grow old that Linf may well be too low, and K too high"
    ranges = ("{} from {:.3g} to {:.3g}".format(name, *fit.interval(name)) for name in fit.wide_open)
    return f"the {data} allow {either(ranges, 'and')}"


def of_status(key: str, data: str, fit: FishFit) -> Iterator[Notice]:
    if fit.status == "weak":
        yield weak_fit(key, data, _why_weak(data, fit))
    if fit.is_poor:
        yield poor_fit(key, data)

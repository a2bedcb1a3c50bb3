"""The wording of what keeps fish from being fitted, and of what is doubtful about a fit."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from uncertain_ypr.errors import Notice, fault, warning
from uncertain_ypr.fitting.fit import SHORTEST_CHAIN, FishFit
from uncertain_ypr.inputs.tables.account import line_list
from uncertain_ypr.support.names import counted, either, quoted

from .messages import some

_WOULD_HELP = {
    "ages": "More of the youngest and the oldest fish would help, or a prior for Linf under [parameters].",
    "tags": "Longer times at large, and larger fish, would help, or a prior for Linf under [parameters].",
    "lengths": "Monthly samples with the small fish would help, or some ages, or a prior for Linf or K.",
    "stages": "More fish near the length at maturity would help.",
    "weights": "A wider range of lengths would help, or b under [parameters].",
}
_MAY_BE_WHY = {
    "ages": (
        "Sexes that are pooled, errors of ageing, a gear that misses the small fish, or a t0 or L0 that does not suit "
        "these fish may be why."
    ),
    "tags": "Over a fifth of the fish count as outliers. Check the lengths and the times.",
    "lengths": "Try seasonal = true or pulses = 2. Several gears or places in one sheet may also be why.",
    "stages": "Resting adults that were staged as immature, or pooled sexes, may be why.",
    "weights": "The scatter is wide, or b is not from 2 to 4. Check the columns and their units.",
}
_NAME_THE_COLUMNS = (
    'For ages, give columns = { length = "...", age = "..." }. For tags, give '
    'columns = { release = "...", recapture = "...", years = "..." }, which are two lengths and the time between them.'
)


# The keys


@fault
def column_of_other_data(key: str, name: str, data: str, known: Sequence[str]) -> str:
    return f"{key}: {name} is not a column of {data}, which have {either(known, 'and')}."


@fault
def only_for(key: str, data: str) -> str:
    return f"{key}: it is only for growth from {data}. Leave it out."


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
    return f'{key}: "{header}" in {path} goes up to {longest:g} years. Give time_unit = "days", "weeks" or "months".'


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
        "does that, with too low a K and too high a Linf. Give [growth] min_length, or hold t0 under [parameters]. "
        "If the fish are born so large, give their length at birth as L0 under [parameters]."
    )


def note_on_choice(chosen_by: str) -> str:
    return {
        "min_length": "The fit of growth allows for the lack of fish shorter than min_length.",
        "gear": "The fit of growth takes the aged fish to be from the study's gear, and allows for the fish it misses.",
        "length_class": "The fit of growth allows for the chance that a fish of each class of length was aged.",
    }[chosen_by]


@warning("plus_read_as_age")
def plus_read_as_age(path: Path, example: str, age: float) -> str:
    return (
        f'{path.name}: an age with a plus, such as "{example}", is read as {age:g}: the fish has passed that birthday, '
        "and not the next."
    )


@warning("plus_group_left_out")
def plus_group_left_out(path: Path, label: str, lines: Sequence[int]) -> str:
    return (
        f'{path.name}: only the oldest age, "{label}", has a plus, so it is a plus group. Its fish may be of any '
        f"greater age, and are left out ({line_list(lines, len(lines))}). If they are of just that age, write it "
        "without the plus."
    )


@warning("aged_by_length")
def aged_by_length(path: Path, aged: int, others: int) -> str:
    return (
        f"{path.name}: the {aged:,} aged fish differ in length from the {others:,} without an age. So they are taken "
        'to have been chosen by length, and the fit allows for that. To confirm it, give design = "by_length" under '
        '[growth]. If the fish without an age are from another catch, give design = "random".'
    )


@warning("aged_by_length")
def set_number_in_each_class(path: Path, classes: int, number: int) -> str:
    return (
        f"{path.name}: {classes} classes of length have just {number} aged fish each, as if a set number of each class "
        "was aged. That gives too high a Linf. To allow for it, add the fish that were only measured, as rows without "
        'an age. If the fish were chosen at random, give design = "random" under [growth].'
    )


@fault
def no_fish_without_age(key: str, path: Path) -> str:
    return (
        f"{key}: the chance that a fish of each length was aged comes from the fish that were only measured, and "
        f"{path} has too few of those. Add them as rows with a length and no age."
    )


@warning("spread_decides")
def spread_decides(growing: float, constant: float, *, has_both: bool) -> str:
    effect = (
        "The fish cannot settle that, so half of the draws are from each."
        if has_both
        else 'The draws are from the first. For half from each, give spread = "both" under [growth].'
    )
    return (
        f"The form of the spread about the growth curve decides Linf. It is {growing:.3g} if the spread grows with "
        f"length, and {constant:.3g} if it is constant, as in least squares. {effect}"
    )


@fault
def ages_in_doubt(key: str, path: Path, header: str) -> str:
    return (
        f'{key}: "{header}" in {path} rises with length, so it may hold ages. If it does, give columns = '
        f'{{ age = "{header}" }}. To fit growth to the dated lengths alone, give from = "lengths".'
    )


@warning("ages_unread")
def ages_unread(path: Path, header: str, data: str) -> str:
    return (
        f'{path.name}: growth is fitted to the {data}, and "{header}" is not read. If it holds ages that you would '
        f'rather use, give columns = {{ age = "{header}" }} under [growth]. If not, give from = "{data}".'
    )


@fault
def recaptured_before_release(key: str, path: Path, release: str, recapture: str) -> str:
    return (
        f'{key}: in {path}, the date of recapture ("{recapture}") is before that of release ("{release}") for many '
        "fish. If the two are swapped, give columns = "
        f'{{ release_date = "{recapture}", recapture_date = "{release}" }}.'
    )


@fault
def times_disagree(key: str, path: Path, header: str, ratio: float) -> str:
    return (
        f'{key}: "{header}" in {path} gives {ratio:.3g} times as long at large as the two dates do. '
        "Give its unit with time_unit, or fill in the dates."
    )


@fault
def tag_units_differ(key: str, path: Path, release: str, recapture: str, ratio: float) -> str:
    return (
        f'{key}: in {path}, "{recapture}" is usually {ratio:.2g} times "{release}", so the two seem to be in different '
        'units. Put the unit in each header, as in "Length at release (mm)". If they share one, give it with unit.'
    )


@warning("slips_left_out")
def tags_far_from_curve(path: Path, lines: Sequence[int]) -> str:
    return (
        f"{path.name}: [growth] gives next to no weight to {counted(len(lines), 'tag')} far from the curve "
        f"({line_list(lines, len(lines))}). Check their lengths and times."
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
        f"{key}: {path} has no columns that are plainly ages, tags, or dates with a month. {_NAME_THE_COLUMNS} For "
        'dated lengths, give columns = { date = "..." }.'
    )


@fault
def read_as_dated_lengths(key: str, path: Path) -> str:
    return f"{key}: {path} was read as dated lengths, as no columns are plainly ages or tags. {_NAME_THE_COLUMNS}"


@warning("slips_left_out")
def long_fish_left_out(path: Path, count: float, length: float) -> str:
    return (
        f"{path.name}: [growth] left out {count:g} fish longer than {length:.4g}. They are so far above the others "
        "that they must be slips, or codes for no value."
    )


@warning("slips_left_out")
def far_dates_left_out(path: Path, count: float, years: Sequence[int]) -> str:
    return (
        f"{path.name}: [growth] left out {count:g} fish dated {either(map(str, years), 'and')}, which is far from all "
        "other dates. Mend the year if it is a slip."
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
    return f'{key}: "{header}" in {path} has {some(stages)}. List those that are mature, as mature = ["III", "IV"].'


def note_on_stage(stage: str, n: int, mean_length: float, taken_as: str, unit: str) -> str:
    how = taken_as if taken_as == "left out" else f"taken as {taken_as}"
    return f'Stage "{stage}" has {n:,} fish with a mean length of {mean_length:.3g} {unit}, and is {how}.'


@fault
def stage_in_both_lists(key: str, stage: str) -> str:
    return f'{key}: "{stage}" is among the mature stages too. Keep it in one list.'


@fault
def no_such_stage(key: str, path: Path, absent: Sequence[str], stages: Sequence[str]) -> str:
    return f"{key}: no fish in {path} has the stage {quoted(absent, 'or')}. Its stages are {some(stages)}."


@warning("stage_without_fish")
def stage_without_fish(path: Path, key: str, absent: Sequence[str]) -> str:
    return f"{path.name}: [maturity] lists {quoted(absent)} as {key}, but no fish has such a stage. Check the list."


@warning("stage_in_doubt")
def stage_in_doubt(
    path: Path, stages: Sequence[str], n: int, taken_as: str, by_kind: Mapping[str, Sequence[str]]
) -> str:
    other, like = ("mature", "spent or resting adults") if taken_as == "immature" else ("immature", "young fish")
    moved, kept = (json.dumps(x, ensure_ascii=False) for x in ([*by_kind[other], *stages], by_kind[taken_as]))
    return (
        f"{path.name}: the {n:,} fish of stage {quoted(stages)} are taken as {taken_as}, but are about as long as the "
        f"{other} ones. If they are {like}, give {other} = {moved} under [maturity]. If they are truly {taken_as}, "
        f"give {taken_as} = {kept}."
    )


@warning("stages_left_out")
def stages_left_out(path: Path, stages: Sequence[str], n: int) -> str:
    return (
        f"{path.name}: [maturity] left out {n:,} fish marked {quoted(stages, 'or')}, as fish that were not staged. "
        "To say yourself which stages count, give both lists: mature and immature."
    )


@fault
def stages_of_classes(key: str) -> str:
    return f"{key}: a sheet with the numbers examined and mature has no stages to list. Leave this key out."


@fault
def only_for_classes(key: str) -> str:
    return f"{key}: it is only for a sheet with a row for each class of length. Leave it out."


@fault
def counts_or_percent(key: str, path: Path, header: str) -> str:
    return (
        f'{key}: "{header}" in {path} levels off at 100, so it may be a percentage and not a number of fish. '
        f'If it is, write its header as "{header} (%)".'
    )


@fault
def more_mature_than_examined(path: Path, line: int, header: str) -> str:
    return (
        f'{path}, line {line}: "{header}" gives more mature fish than were examined. If it is a percentage, write its '
        f'header as "{header} (%)".'
    )


@fault
def all_of_one_stage(key: str, path: Path, are_mature: bool, stages: Sequence[str]) -> str:
    return (
        f"{key}: {'all' if are_mature else 'none'} of the fish in {path} are mature, so they cannot tell the length at "
        f"maturity. Their stages are {some(stages)}. Check mature, or give Lm50 under [parameters]."
    )


@fault
def mature_fish_smaller(key: str, path: Path) -> str:
    return f"{key}: the mature fish in {path} are no longer than the others. Check which stages are mature."


@fault
def weight_in_doubt(key: str, path: Path, header: str, words: Sequence[str]) -> str:
    return (
        f'{key}: "{header}" in {path} may not be the weight of the whole fish, as it also says {quoted(words)}. The '
        "weight of gonads or of gutted fish will not do. If it is the whole weight, give columns = "
        f'{{ weight = "{header}" }}.'
    )


@warning("odd_weights")
def odd_weights_kept(path: Path, lines: Sequence[int]) -> str:
    return (
        f"{path.name}: [weight] keeps {len(lines):,} fish that weigh under half or over twice as much as others of "
        f"their length ({line_list(lines, len(lines))}). If those are slips, such as pounds for kilograms, mend them."
    )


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


@warning("fit_not_converged")
def fit_not_converged(key: str, data: str, length: float) -> str:
    return (
        f"The sampler for the fit of {key} has not converged: it ran for {length:.0f} autocorrelation times, and needs "
        f"{SHORTEST_CHAIN}. So its ranges may be wrong. {_WOULD_HELP[data]}"
    )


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
    if not fit.has_converged:
        yield fit_not_converged(key, data, fit.chain_length or 0)
    if fit.Linf_by_constant_spread:
        yield spread_decides(fit.best["Linf"], fit.Linf_by_constant_spread, has_both=fit.spread == "both")

"""The wording of the warnings about a study's inputs and draws, and of what the analyses refuse."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from uncertain_ypr.errors import fault, warning
from uncertain_ypr.inputs.keys.glossary import AGEMAX, LARGEST_SEEN, split_name
from uncertain_ypr.models.messages import Breach
from uncertain_ypr.support.names import either


def percent(share: float) -> str:
    """A share that reads as 0% or 100% only if it is."""
    if 0 < share < 0.001:
        return "under 0.1%"
    if 0.999 < share < 1:
        return "over 99.9%"
    if share in (0, 1) or 0.1 <= share <= 0.99:
        return f"{share:.0%}"
    return f"{share:.1%}"


# Inputs that are likely to be slips

_OTHER_UNIT = "Is it in another unit than Linf?"
_MONTHS = "Is it in months, or is it a length?"
_IF_TOO_LOW = {
    "Lm50": _OTHER_UNIT,
    "Lc": f"{_OTHER_UNIT} Or is it a mesh size?",
    "K": "Is it per day or per month? If it is fitted, are the times in years? [growth] time_unit says which.",
    "longevity": "Is K per month?",
    "t0": "Is it in months?",
    "b": "Are a and b swapped?",
    "selection_factor": "Is the mesh in mm and the length in cm?",
}
_IF_TOO_HIGH = {
    "Lm95": "Over 5% of the oldest fish never mature. Check its unit, and any share of Linf.",
    "delta_C": "It is (L75 - L50)/Linf. Is it a length, or a range from 25% to 75%?",
    "L0": _OTHER_UNIT,
    "tm": _MONTHS,
    "tc": _MONTHS,
    "tr": _MONTHS,
    "longevity": _MONTHS,
    "t0": "Is it in months, or has it lost its minus sign?",
    "F": "Is it a percentage?",
    "F_M": "Is it a percentage?",
    "b": "Are a and b swapped?",
    "temperature": "Is it in degrees Fahrenheit?",
    "selection_factor": "Is the mesh in a larger unit?",
}


def _meant(name: str) -> str:
    return f'meant = ["{name}"] at the top of the study.'


@warning("implausible_weight")
def implausible_weight(
    Winf: float,
    Linf: float,
    ratio: float,
    units: tuple[str, str],
    fitting_units: Sequence[tuple[str, str]],
    *,
    from_a: bool,
    converted_a: float | None,
) -> str:
    """``ratio`` is Winf over a usual fish's weight. Units are of length and of weight."""
    length, weight = units
    if fitting_units:
        subject = "a" if from_a else "The two"
        pairs = either([f"{one} and {other}" for one, other in fitting_units[:2]], "or if for")
        cause = f"{subject} would fit if for {pairs}, but [units] are {length} and {weight}."
        if converted_a is not None:
            cause += f" In those, a would be {converted_a:.4g}."
    elif from_a:
        cause = "Check [units], and that a is not a log10 intercept."
    else:
        cause = "Check [units]."
    direction = "less" if ratio > 1 else "more"
    return (
        f"Winf is {Winf:.4g} {weight}, but a fish of Linf = {Linf:.4g} {length} usually weighs about "
        f"{Winf / ratio:.2g} {weight}: {max(ratio, 1 / ratio):,.0f} times {direction}. "
        f"{cause} If the shape is meant, as for a carapace or a shell, put {_meant('a' if from_a else 'Winf')}"
    )


@warning("implausible_weight")
def implausible_fitted_weight(ratio: float, units: tuple[str, str], fitting_units: Sequence[tuple[str, str]]) -> str:
    """``ratio`` is the fish's weight over that of a usual fish. Units are of length and of weight."""
    keys = [f'unit = "{length}" and weight_unit = "{weight}"' for length, weight in fitting_units[:2]]
    remedy = f"They would be usual with {', or with '.join(keys)} under [weight]." if keys else "Check their units."
    return (
        f"Read in {units[0]} and {units[1]}, the fish of [weight] are {max(ratio, 1 / ratio):,.0f} times "
        f"{'heavier' if ratio > 1 else 'lighter'} than usual fish of their length. {remedy} "
        f"If the shape is meant, as for a carapace or a shell, put {_meant('a')}"
    )


@warning("implausible_value")
def huge_Linf(Linf: float, unit: str, *, is_fitted: bool) -> str:
    remedy = 'If the sheet is in mm, give unit = "mm" in its table.' if is_fitted else "Is it in mm? Check [units]."
    return f"Linf is {Linf:,.4g} {unit}, which hardly any fish reaches. {remedy} If it is right, put {_meant('Linf')}"


@warning("share_of_Linf")
def share_of_Linf(lengths: Mapping[str, float], Linf: float, unit: str) -> str:
    listed = either([f"{name} = {length:.3g}" for name, length in lengths.items()], "and")
    verb = "looks" if len(lengths) == 1 else "look"
    first = next(iter(lengths))
    return (
        f"{listed} {verb} like a share of Linf, but lengths are in {unit}. "
        f"As a share, {first} would be {lengths[first] * Linf:.3g} {unit}."
    )


@warning("implausible_value")
def unusual_value(name: str, value: float, other_name: str | None, other: float, *, is_low: bool) -> str:
    side, questions = ("low", _IF_TOO_LOW) if is_low else ("high", _IF_TOO_HIGH)
    beside = f" beside {other_name} = {other:.4g}" if other_name else ""
    return (
        f"{name} = {value:.4g} is unusually {side}{beside}. "
        f"{questions.get(name, '')} If it is right, put {_meant(name)}"
    )


@warning("implausible_value")
def unusual_spread(name: str, *, is_percent: bool) -> str:
    slip = "percent is 10 for ±10%, not 0.1" if is_percent else "cv is 0.02 for 2%, not 2"
    return f"{name}: {slip}. If its spread is right, put {_meant(name)}"


@warning("cohort_cut_short")
def cohort_cut_short(name: str, value: float, share: float, *, of_spawners: bool) -> str:
    biomass = "spawning biomass" if of_spawners else "biomass"
    if name == "Lmax":
        remedy = LARGEST_SEEN
    else:
        remedy = (
            "tmax ends the cohort: no fish lives beyond it. If yours is the oldest fish seen, give it as longevity "
            "(in a batch, with --column tmax=longevity)."
        )
    return (
        f"{name} = {value:.4g} cuts off {share:.0%} of the unfished {biomass}, which "
        f"makes fishing look safer. {remedy} If it is meant, put {_meant(name)}"
    )


@warning("implausible_M_K")
def implausible_M_K(M_K: float) -> str:
    return f"M/K is {M_K:.3g}, far outside the 0.3 to 5 of most stocks. Check that M and K are both per year."


@warning("maturity_above_Linf")
def maturity_above_Linf(name: str, value: float, *, never_matures: bool) -> str:
    effect = "SPR cannot be computed" if never_matures else "fewer than half ever mature"
    return f"{name} ({value:.4g}) is beyond Linf or the end of the cohort, so {effect}. Check its value and unit."


@warning("gear_never_reached")
def gear_never_reached() -> str:
    return "At the central parameters the fish never reach the current gear, so it gives no yield."


@warning("gear_above_Linf")
def gear_above_Linf() -> str:
    return "The current length at capture is above Linf, so little is caught. Check its unit."


def _if_agemax_is_the_default(gives_M: bool) -> str:
    instead = ' and write M = { estimator = "hamel_cope_k" }' if gives_M else ""
    return (
        f"{AGEMAX} If yours is that default, leave it out{instead}. "
        f"If it is the age of the oldest fish that were aged, put {_meant('longevity')}"
    )


@warning("agemax_as_longevity")
def agemax_as_longevity(*, gives_M: bool) -> str:
    return f"agemax is read as longevity. {_if_agemax_is_the_default(gives_M)}"


@warning("agemax_as_longevity")
def agemax_is_three_over_K(agemax: float, K: float) -> str:
    return (
        f"M is estimated from agemax = {agemax:.3g}, which is about 3/K ({3 / K:.3g}). "
        f"{_if_agemax_is_the_default(gives_M=True)}"
    )


@warning("release_mortality_default")
def release_mortality_default() -> str:
    return "release_mortality is not given, so every released fish is taken to survive."


@warning("ts_counts_from_birth")
def ts_counts_from_birth() -> str:
    return (
        "birth moves the fishing season only: ts is an age, counted from birth. "
        "If yours is a time of year, subtract birth."
    )


# The fit to the lengths


@warning("fit_on_bound")
def fit_on_bound(fitted: Mapping[str, float], unit: str) -> str:
    found = []
    for name, value in fitted.items():
        plain, gear = split_name(name)
        label = ("F/M" if plain == "F_M" else plain) + (f" of {gear}" if gear else "")
        found.append(f"{label} is {value:.3g} {unit}" if plain in ("Lc", "dome_sd") else f"{label} is {value:.3g}")
    return (
        f"The central fit to the lengths ends on a bound: {either(found, 'and')}. "
        "That is often the sign of a misread sheet. "
        "Check the column, the unit and the year that were read, and then Linf and M."
    )


@warning("poor_fit")
def two_modes() -> str:
    return (
        "The lengths have two modes, which one gear on a steady stock cannot give. "
        "The likely cause is two gears or grounds in one sample, or a strong year class. "
        "Split the sample, or pool more years, before you trust the advice."
    )


@warning("poor_fit")
def poor_fit(deviance: float, df: int) -> str:
    return (
        f"The model fits the lengths poorly (deviance {deviance:.0f} on {df} degrees of freedom). "
        "The likely cause is a wrong Linf, a gear that misses large fish, or a sample that is not like the catch."
    )


@warning("young_fish_only")
def young_fish_only(longest: float, Linf: float, unit: str) -> str:
    return (
        f"The catch is of young fish only: 99% are under {longest:.3g} {unit}, against a Linf of {Linf:.3g}. "
        "The fit takes that for very heavy fishing. "
        "A nursery ground, a gear that misses adults or the wrong unit would look the same."
    )


def _longer_than_any_can_grow(n: float, largest: float, unit: str) -> str:
    verb = "is" if n == 1 else "are"
    return (
        f"{n:,.6g} of the fish {verb} longer than any can grow at the central values ({largest:.3g} {unit}), "
        "and cannot steer the fit."
    )


@warning("fish_beyond_growth")
def fish_beyond_growth(n: float, largest: float, unit: str) -> str:
    return f"{_longer_than_any_can_grow(n, largest, unit)} Check them."


@warning("lengths_disagree")
def many_fish_beyond_growth(n: float, largest: float, unit: str) -> str:
    return f"{_longer_than_any_can_grow(n, largest, unit)} Check Linf, which is likely too low, and the unit."


@warning("dome_given")
def dome_given(*, is_assumed: bool) -> str:
    shape = "a usual gillnet's" if is_assumed else "given"
    return f"A dome cannot be told from heavy fishing, so its shape was taken as {shape}. F and the advice rest on it."


@warning("large_fish_unseen")
def large_fish_unseen() -> str:
    return (
        "Every gear is a dome, so the large fish are unseen. The lengths cannot tell whether they are dead or only "
        "missed, and F and the advice rest on the domes' widths. A sample from a line, trap or trawl would tell."
    )


@warning("gear_column")
def gear_column(file: str, header: str, gears: Sequence[str]) -> str:
    return (
        f'{file}: "{header}" names {len(gears)} gears, such as "{gears[0]}" and "{gears[1]}", but the study has one. '
        "With a [[gears]] table for each, and its share of the landings, they are fitted together and each gets its "
        'own advice. "uncertain-ypr init gears" shows how.'
    )


@warning("gears_sampled_apart")
def gears_sampled_apart(samples: Mapping[str, Sequence[str]]) -> str:
    listed = "; ".join(f"{gear}, {either(names, 'and')}" for gear, names in samples.items())
    return (
        f"The gears' lengths are of different times ({listed}), but are fitted as one stock. Set their samples alike."
    )


@warning("gears_share_a_sample")
def gears_share_a_sample(gears: Sequence[str]) -> str:
    return f"{either(gears, 'and')} have the very same lengths. If one sheet holds all gears, give each its own where."


@warning("gear_left_out")
def gear_left_out(file: str, names: Sequence[str]) -> str:
    return (
        f"{file} also has fish of {either(names, 'and')}, which no gear reads. The deaths from a fleet that is left "
        "out are put down to the others. Add it as a gear, or to the list in another's where."
    )


@warning("gear_unknown")
def gear_unknown(spr: float, low: float, high: float) -> str:
    return (
        "The gear is not given, so it is taken to catch all large fish, as a trawl does. If it is a gillnet, the same "
        f"lengths mean an SPR of about {percent(spr)} (90% range {percent(low)} to {percent(high)}), and the verdict "
        'changes. Say which under [model], as gear = "trawl" or "gillnet".'
    )


@warning("lengths_disagree")
def no_fishing_shown() -> str:
    return (
        "The lengths show no fishing at this growth and M: "
        "they have more large fish than even an unfished stock would. "
        "Unless fishing is very light, M is likely too high, or Linf too low, and the stock looks safer than it is."
    )


@warning("fit_on_bound")
def central_fit_unfished() -> str:
    return (
        "At the central growth and M, the lengths need no fishing at all, so the central F is only a bound of the fit. "
        "Check M and Linf, and that the sheet was read as you meant."
    )


@warning("born_in_january")
def born_in_january() -> str:
    return (
        "All fish are taken to be born on 1 January, and what a closed season does depends on that. "
        'Give birth under [model]: a fraction of the year, twelve monthly shares, or "all_year".'
    )


@warning("few_fish")
def few_fish(n: float) -> str:
    return f"There are only {n:,.6g} fish. If these are percentages, give lengths.effective_n."


@warning("lean_months")
def lean_months() -> str:
    return (
        "This fish is short-lived, and about as many were measured in every month. If its recruits come in a pulse, "
        "the months with few and old fish count for too much. The ranges allow for a moderate pulse, but after a sharp "
        "one the true SPR can be under half of this. Give the weight that was landed in each month, from January to "
        "December, as monthly_catch beside the file of the lengths. For that, the sheet must tell the month of each "
        "fish, and the key months must be left out."
    )


@warning("lean_months")
def lean_months_with_even_landings() -> str:
    return (
        "This fish is short-lived, and monthly_catch is about the same in every month. That is no concern if its "
        "recruits come all year. If they come in a pulse, then effort rises when fish are few. Raising does not "
        "correct for that, and SPR may be too hopeful. Check that monthly_catch has the real landings of each month."
    )


@warning("few_fish")
def few_fish_after_raising(month: str, fish: float, share: float, worth: float) -> str:
    """``month`` is the one that adds most to the sampling error, and ``share`` is its part of the raised fish."""
    return (
        f"After raising to monthly_catch, the sample is worth at most {worth:.0f} fish. In {month}, {fish:,.6g} "
        f"measured fish stand for {percent(share)} of the catch in numbers. Measure more fish in the months with "
        "large landings."
    )


@warning("lengths_disagree")
def lengths_disagree(at_lowest: float, at_highest: float, highest_F_M: float) -> str:
    """The shares of draws whose F/M ends on each bound. One that is 0 is not mentioned."""
    sentences = ["The lengths and the growth disagree."]
    if at_lowest:
        sentences.append(
            f"In {percent(at_lowest)} of draws there are more large fish than even an unfished stock would have: "
            "M is likely too high, or Linf too low, and the stock then looks safer than it is."
        )
    if at_highest:
        sentences.append(
            f"In {percent(at_highest)} of draws there are so few large fish that F ends at {highest_F_M:g} times M: "
            "Linf is likely too high, or the gear misses large fish."
        )
    return " ".join(sentences)


@warning("gear_unsettled")
def gear_unsettled(names: Sequence[str]) -> str:
    return (
        f"The lengths do not settle {either(names, 'and')}, which ends on a bound of the fit in many draws. "
        "Finer classes, or a value under [parameters], would."
    )


def _unsettled(draws: int) -> str:
    count = "one draw" if draws == 1 else f"{draws:,} draws"
    return f"In {count} the fit to the lengths did not settle, and keeps the best point that it reached."


@warning("fit_unsettled")
def fit_unsettled(draws: int) -> str:
    return _unsettled(draws)


@warning("few_fits_unsettled")
def few_fits_unsettled(draws: int) -> str:
    return _unsettled(draws)


# Impossible draws

Causes = Sequence[tuple[Breach, int]]  # each with its number of draws


class RangeShift(NamedTuple):
    """A parameter's 5% and 95% points, before and after draws were ruled out."""

    name: str
    before: tuple[float, float]
    after: tuple[float, float]
    unit: str


def _impossible(causes: Causes, n: int) -> str:
    total = sum(count for _, count in causes)
    return f"{total:,} of {n:,} draws ({percent(total / n)}) are impossible"


@fault
def too_many_impossible_draws(key: str, causes: Causes, n: int, limit: float, enough: float) -> str:
    """``enough`` is a ``max_excluded`` with which the draws would run. There is none if it is 1 or more."""
    listed = "; ".join(f"in {count:,}, {breach.fault} ({breach.remedy})" for breach, count in causes)
    text = f"{key}: {_impossible(causes, n)}, and at most {percent(limit)} may be left out: {listed}."
    if enough < 1:
        text += f" To run on the other draws, set sampling.max_excluded = {enough:g}."
    return text


@warning("excluded_draws")
def excluded_draws(causes: Causes, n: int) -> str:
    listed = "; ".join(f"in {count:,}, {breach.reason}" for breach, count in causes)
    return f"{_impossible(causes, n)} and were left out: {listed}."


def _span(ends: tuple[float, float]) -> str:
    low, high = (np.format_float_positional(x, 3, fractional=False, trim="-") for x in ends)
    return f"{low}–{high}" if ends[0] >= 0 else f"({low} to {high})"


@warning("ruled_out")
def ruled_out(facts: Causes, n: int, shifts: Sequence[RangeShift]) -> str:
    if len(facts) == 1:
        stated = facts[0][0].fact
    else:
        stated = either([f"{breach.fact} ({percent(count / n)})" for breach, count in facts], "and")
    total = sum(count for _, count in facts)
    text = f"What is known rules out {percent(total / n)} of the draws: {stated}."
    moves = [
        f"of {shift.name} from {_span(shift.before)} to {_span(shift.after)} {shift.unit}".rstrip()
        for shift in shifts
        if _span(shift.before) != _span(shift.after)  # a move that rounds away is none to the reader
    ]
    if moves:
        return f"{text} That moves the 90% range {either(moves, 'and')}."
    if shifts:
        first = shifts[0]
        span = f"{_span(first.before)} {first.unit}".rstrip()
        return f"{text} The 90% range of {first.name} stays at {span}."
    return text


# Search bounds. ``share`` is that of the draws on the bound, or None if the run has only one.


def _in_share_of_draws(share: float | None) -> str:
    return "" if share is None else f", in {percent(share)} of draws"


@warning("at_bound")
def optimum_at_edge(
    name: str, edge: float | None, share: float | None, peak_at_gear: tuple[str, float] | None, *, keeps_rising: bool
) -> str:
    """``edge`` is None unless the output is the search's own lever. ``peak_at_gear`` is an output with its value."""
    subject = name if edge is None else f"{name} = {edge:g}"
    text = f"{subject} is the edge of the search and not an optimum{_in_share_of_draws(share)}."
    if keeps_rising:
        text += " With the gear free, yield keeps rising with effort: ypr_max and the best gear are for that edge."
    if peak_at_gear:
        output, value = peak_at_gear
        text += f" At the current gear, yield peaks at {output} = {value:.3g} (central parameters)."
    return text


@warning("no_peak")
def no_peak(effort: str, share: float | None) -> str:
    """``effort`` is F or E."""
    return (
        f"At the current gear, yield has no peak within the search{_in_share_of_draws(share)}. That is no "
        f"reason to fish harder: look at biomass per recruit (bpr) and at {effort}_01."
    )


@warning("censored")
def censored(shares: Mapping[str, float], oldest_length: float | None) -> str:
    """``oldest_length`` is given if a best gear lies beyond Linf."""
    listed = either([f"{name} ({percent(share)})" for name, share in shares.items()], "and")
    text = (
        f"Censored by a search bound in this share of draws: {listed}. Those draws give the bound, so "
        "summaries, regressions and indices understate the spread. Widen [search] to see the rest."
    )
    if oldest_length is not None:
        text += f" A best gear beyond Linf has no age, and is given that at {oldest_length:.1%} of Linf."
    return text


@warning("undefined_output")
def undefined_output(names: Sequence[str], share: float) -> str:
    return (
        f"The current gear lands nothing in {percent(share)} of draws, which have no {either(names)}. "
        "Summaries are of the rest."
    )


# Regressions


@warning("regression_subsample")
def regression_subsample(fitted: int, n: int) -> str:
    return f"The regressions were fitted to a random subsample of {fitted:,} of the {n:,} draws."


@warning("regression_order")
def regression_order(order: int, asked: int, most_terms: int) -> str:
    return (
        f"The regressions have interactions up to order {order}, not {asked}: "
        f"there may be at most {most_terms} terms, and two draws for each."
    )


@fault
def regression_shapes_differ() -> str:
    return "regress needs at least one input, and one-dimensional arrays of one length."


@fault
def regression_values_not_finite() -> str:
    return "regress needs finite values, but an input or the output holds NaN or infinity."


@fault
def regression_settings_impossible(order: int, alpha: float) -> str:
    return f"order must be at least 1 and alpha between 0 and 1; found {order} and {alpha}."


# Sobol indices and Morris screening


@warning("sobol_points_dropped")
def sobol_points_dropped(dropped: int, n: int, redraws: int) -> str:
    despite = f" after {redraws:,} redraws" if redraws else ""
    return (
        f"{dropped:,} of {n:,} Sobol base points ({percent(dropped / n)}) held an impossible "
        f"draw{despite} and were left out whole. The indices describe the rest."
    )


@warning("sobol_not_converged")
def sobol_not_converged(names: Sequence[str], reason: str | None) -> str:
    """``reason`` is the one that is stored with the least settled of them."""
    return f"The Sobol indices of {either(names, 'and')} are not settled: {reason}."


@warning("morris_trajectories_dropped")
def morris_trajectories_dropped(dropped: int, n: int) -> str:
    return (
        f"{dropped:,} of {n:,} Morris trajectories ({percent(dropped / n)}) held an impossible draw and were left "
        'out whole, so the ranking misses the effects near that limit. sensitivity.method = "sobol" covers them.'
    )


@fault
def factors_not_distinct(factors: Any) -> str:
    return f"factors must name each input once, and at least one; found {factors!r}."


@fault
def function_returned_wrong_shape(shape: tuple[int, ...], n: int) -> str:
    return f"the function returned shape {shape}, not that of its inputs, ({n},)."


@fault
def function_returned_not_finite() -> str:
    return "the function returned a value that is not finite, so it has no Sobol indices."

"""The years after a change, in words and as a table."""

from uncertain_ypr.summary.advice import Gain, Milestones, Path

from . import digits
from .digits import HALF_A_PERCENT
from .grid import Cell, Grid
from .labels import FOR_SCIENTISTS
from .view import AdviceView, AnyOption

_CENTURY = 100


def middle_of(path: Path) -> tuple[list[float], Milestones]:
    """The median over draws. Results that were stored without its milestones have the mean's."""
    if path.median is None or None in path.yield_q50:
        return path.yield_mean, path
    return [ratio or 0.0 for ratio in path.yield_q50], path.median


def path_sentence(path: Path, subject: str, today: float | None, unit: str, is_certain: bool) -> str | None:
    """``today`` is the yearly amount that the path is a multiple of, if that is known."""
    ratios, milestones = middle_of(path)
    first, lowest, last = ratios[0], min(ratios), ratios[-1]
    if max(abs(ratio - 1) for ratio in ratios) < HALF_A_PERCENT:
        return None

    def size(ratio: float) -> str:
        if not today:
            return f"{abs(ratio - 1):.0%}"
        before, after = (digits.number(amount, most=2) for amount in (today, today * ratio))
        return f"{abs(ratio - 1):.0%} (from {before} to {after} {unit})"

    phased = f", phased in over {path.phase_in} years" if path.phase_in > 1 else ""
    start = f"{'On average' if milestones is path else 'In the median case'}{phased}, {subject}"
    if is_certain:
        start = f"Phased in over {path.phase_in} years, {subject}" if phased else subject.capitalize()
    if first >= 1 - HALF_A_PERCENT:
        rise = f"rise by {size(first)} in the first year, and " if first > 1 + HALF_A_PERCENT else ""
        if milestones.break_even_year == 1:
            return f"{start} {rise}stay above today's."
        return f"{start} {rise}are {digits.signed(last - 1)} on today's by year {path.year[-1]}."
    year = ratios.index(lowest) + 1
    fall = f"{start} fall by {size(lowest)} {'in the first year' if year == 1 else f'by year {year}'}"
    if milestones.break_even_year is None:
        lower = digits.at_least_one(1 - last)
        return f"{fall}, and do not return to today's: by year {path.year[-1]} they are {lower} lower."
    made_up = "need over a century to make up the loss"
    if milestones.payback_year and milestones.payback_year <= _CENTURY:
        made_up = f"have made up the loss by year {milestones.payback_year}"
    return f"{fall}, pass today's in year {milestones.break_even_year}, and {made_up}."


def gain_sentence(gain: Gain, currency: str | None, is_certain: bool) -> str:
    amount = gain.amount and f"{digits.number(abs(gain.amount), most=2)} {currency or ''}".rstrip()
    size = amount or f"{digits.number(abs(gain.q50 or 0), most=2)} times today's yearly revenue"
    chance = "" if is_certain else f", and the chance that it pays is {digits.chance(gain.p_positive)}"
    kind = "discounted gain" if (gain.q50 or 0) >= 0 else "discounted loss"
    return f"The {kind if is_certain else f'median {kind}'} is about {size}{chance}."


def pace(path: Path) -> str:
    return f"over {path.phase_in} years" if path.phase_in > 1 else "at once"


def _safe_from(path: Path, accepted: float | None) -> str:
    if accepted is None or path.risk[0] is None:
        return digits.NONE
    unsafe = [year for year, risk in zip(path.year, path.risk, strict=True) if risk is None or risk > accepted]
    return "not by then" if path.year[-1] in unsafe else str(max(unsafe, default=0) + 1)


def years_table(view: AdviceView[AnyOption], *, with_gains: bool = False) -> Grid:
    """A row for each option's path. Only the option to take now has a second row, for its other pace."""
    rows = []
    for key, label, option in view.listed():
        other_path = option.other_path if key == view.advice.next_name else None
        for path in () if key in FOR_SCIENTISTS else filter(None, (option.path, other_path)):
            is_today, (ratios, milestones) = key == "current", middle_of(path)
            break_even, payback = (
                digits.NONE if is_today else str(year or "never")
                for year in (milestones.break_even_year, milestones.payback_year)
            )
            gain = option.discounted_gain if with_gains and path is option.path and not is_today else None
            cells: dict[str, str | Cell] = {
                "Option": Cell(label.text, "" if is_today else pace(path)),
                "First year": digits.signed(ratios[0] - 1),
                "Worst year": digits.signed(min(ratios) - 1),
                "Passes today's in year": break_even,
                "Loss made up by year": payback,
                "Risk accepted from year": _safe_from(path, view.accepted_risk),
                "Discounted gain (years of today's revenue)": digits.index(gain.q50 if gain else None),
                "Chance that it pays": digits.chance(gain.p_positive if gain else None, view.advice.is_certain),
            }
            rows.append(("", cells))
    return Grid.of(rows).without_empty_columns()

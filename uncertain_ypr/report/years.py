"""The years after a change, MSY and money, in words and tables."""

from uncertain_ypr.summary.advice import Advice, Gain, Option, Path
from uncertain_ypr.summary.lengths import Quantiles
from uncertain_ypr.summary.run import Summary

from . import digits
from .grid import Cell, Grid
from .labels import FOR_SCIENTISTS, OPTION_NAMES


def path_sentence(path: Path, subject: str = "catches", today: float | None = None, unit: str = "") -> str | None:
    """``today`` is the yearly amount that the path is a multiple of, if that is known."""
    lowest = min(path.yield_mean)
    year, first = path.yield_mean.index(lowest) + 1, path.yield_mean[0]
    if max(abs(x - 1) for x in path.yield_mean) < 0.005:
        return None

    def size(x: float) -> str:
        amounts = (
            f" (from {digits.number(today, most=2)} to {digits.number(today * x, most=2)} {unit})" if today else ""
        )
        return f"{abs(x - 1):.0%}{amounts}"

    start = f"On average{f', phased in over {path.phase_in} years' * (path.phase_in > 1)}, {subject}"
    if first >= 0.995:
        later = (
            "stay above today's"
            if path.break_even_year == 1
            else f"are {digits.signed(path.yield_mean[-1] - 1)} on today's by year {path.year[-1]}"
        )
        return f"{start} {f'rise by {size(first)} in the first year, and ' * (first > 1.005)}{later}."
    fall = f"{start} fall by {size(lowest)} {'in the first year' if year == 1 else f'by year {year}'}"
    if path.break_even_year is None:
        return (
            f"{fall}, and do not return to today's: "
            f"by year {path.year[-1]} they are {1 - path.yield_mean[-1]:.0%} lower."
        )
    made_up = (
        f"have made up the loss by year {path.payback_year}"
        if (path.payback_year or 999) <= 100
        else "need over a century to make up the loss"
    )
    return f"{fall}, pass today's in year {path.break_even_year}, and {made_up}."


def msy_sentence(advice: Advice) -> str:
    if not (msy := advice.status and advice.status.msy):
        return ""
    F, B = (digits.number(x.q50, most=2) for x in (msy.F_over_F_msy, msy.B_over_B_msy))
    collapse = (
        f" The chance that it collapses under today's fishing is {digits.chance(msy.p_collapse, advice.is_certain)}."
    )
    return (
        f" F is {F} times that of maximum sustainable yield (MSY), "
        f"and spawning biomass {B} times.{collapse * (msy.p_collapse >= 0.01)}"
    )


def gain_sentence(summary: Summary, advice: Advice) -> str:
    if not (option := advice.next_measure) or not (gain := option.discounted_gain) or option == advice.current:
        return ""
    return gain_words(gain, summary.units.currency, advice.is_certain)


def gain_words(gain: Gain, currency: str | None, is_certain: bool) -> str:
    amount = gain.amount and f"{digits.number(abs(gain.amount), most=2)} {currency or ''}".rstrip()
    size = amount or f"{digits.number(abs(gain.q50 or 0), most=2)} times today's yearly revenue"
    chance = "" if is_certain else f", and the chance that it pays is {digits.chance(gain.p_positive)}"
    return f" The discounted {'gain' if (gain.q50 or 0) >= 0 else 'loss'} is about {size}{chance}."


def _choices(advice: Advice) -> dict[str, Option]:
    return {OPTION_NAMES[key]: x for key, x in advice.options.items() if key not in FOR_SCIENTISTS} | advice.candidates


def _year(year: int | None) -> str:
    return "never" if year is None else str(year)


def path_cells(path: Path, accepted: float, is_today: bool) -> list[str]:
    unsafe = [year for year, risk in zip(path.year, path.risk, strict=True) if risk is None or risk > accepted]
    safe_from = (
        digits.NONE
        if path.risk[0] is None
        else "not by then"
        if path.year[-1] in unsafe
        else str(max(unsafe, default=0) + 1)
    )
    changes = (digits.signed(x - 1) for x in (path.first_year_yield, min(path.yield_mean)))
    return [
        *changes,
        *(digits.NONE if is_today else _year(x) for x in (path.break_even_year, path.payback_year)),
        safe_from,
    ]


PATH_HEADER = ["First year", "Worst year", "Passes today's in year", "Loss made up by year", "Risk accepted from year"]


def pace(path: Path) -> str:
    return f"over {path.phase_in} years" if path.phase_in > 1 else "at once"


def years_table(advice: Advice) -> Grid:
    grid = Grid(["Option", *PATH_HEADER])
    for name, option in _choices(advice).items():
        for path in filter(None, (option.path, option.other_path)):
            grid.add(
                Cell(name, pace(path) * (option is not advice.current)),
                *path_cells(path, advice.accepted_risk, option is advice.current),
            )
    return grid.without_empty_columns()


def _range(found: Quantiles, most: int = 2) -> Cell:
    low, median, high = (digits.number(x, most=most) for x in (found.q05, found.q50, found.q95))
    return Cell(median, f"{low} to {high}" * (low != high))


def money_table(summary: Summary, advice: Advice) -> Grid:
    currency = f" ({summary.units.currency})" if summary.units.currency else ", as an amount"
    header = [
        "Option",
        f"Catch ({summary.units.named['catch']} a year)",
        "Value (today = 1)",
        "Profit (today's revenue = 1)",
    ]
    grid = Grid(
        [
            *header,
            "Discounted gain (years of today's revenue)",
            f"Median gain{currency}",
            "Chance that it pays",
            "Chance of collapse",
        ]
    )
    for name, option in _choices(advice).items():
        gain = option.discounted_gain if option is not advice.current else None
        low, median, high = (digits.index(x) for x in ((gain.q05, gain.q50, gain.q95) if gain else (None,) * 3))
        grid.add(
            name,
            _range(option.catch, 3) if option.catch else digits.NONE,
            digits.index(option.mean_value),
            digits.index(option.mean_profit),
            Cell(median, f"{low} to {high}" * (low != high)),
            digits.number(gain.amount if gain else None, most=2),
            digits.chance(gain.p_positive if gain else None, advice.is_certain),
            digits.chance(option.p_collapse, advice.is_certain),
        )
    grid = grid.without_empty_columns()
    return grid if len(grid.header) > 1 else Grid([])


def msy_table(advice: Advice) -> Grid:
    grid = Grid(["Against MSY", "Median", "Chance of the wrong side of 1"])
    if msy := advice.status and advice.status.msy:
        grid.add("F over Fmsy", _range(msy.F_over_F_msy), digits.chance(msy.p_overfishing, advice.is_certain))
        grid.add(
            "Spawning biomass over Bmsy", _range(msy.B_over_B_msy), digits.chance(msy.p_overfished, advice.is_certain)
        )
    return grid

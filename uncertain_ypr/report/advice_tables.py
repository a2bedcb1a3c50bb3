"""The tables of one stock's advice, below the first screen."""

from uncertain_ypr.models.outputs.catalogue import output
from uncertain_ypr.summary.advice import Advice
from uncertain_ypr.summary.lengths import Quantiles

from . import digits
from .cells import verdict, with_range
from .grid import Cell, Grid
from .labels import FOR_SCIENTISTS, SHORT_NAMES, factor_name, risk_label, titled
from .stock_view import StockView

_NO_PROXIES = ("F_max_at_gear", "F_msy")
_LEAST_SHARE = 1 / 200  # of the whole value of information, that is worth a figure


def thresholds_text(advice: Advice) -> str:
    def value(key: str) -> str:
        text = digits.threshold(getattr(advice.thresholds, key))
        return f"{text} (default)" if key in advice.defaults else text

    if advice.basis == "F_01":
        text = f"Safe means that the chance of F being above F0.1 is at most {value('p_star')}."
    else:
        text = (
            f"Risk is the chance that SPR is below {value('spr_limit')}. Safe means a risk of at most {value('risk')} "
            f"and a median SPR of at least {value('spr_target')}. Recommended is the safe measure with the least "
            f"effort that gives {value('yield_fraction')} of the best safe mean {advice.objective}."
        )
    if advice.implementation_sdlog:
        text += f" F is taken to miss its mark with an sdlog of {advice.implementation_sdlog:g}."
    return f"{text} These thresholds are the manager's choice."


def regret_table(view: StockView) -> Grid:
    summary, advice = view.summary, view.advice
    unit, tail = summary.labels["ypr"].unit, "Regret, 95% point" if advice.yield_scale else "Worst regret"
    grid = Grid(["Option", titled("Mean yield per recruit", unit), titled("5% yield", unit), "Mean regret", tail])
    for _, label, option in view.listed():
        yields = (digits.number(x, most=2) for x in (option.mean_ypr, option.q05_ypr))
        regrets = option.mean_regret, option.worst_regret if option.q95_regret is None else option.q95_regret
        grid.add(label.text, *yields, *(f"{round(100 * x) + 0}%" for x in regrets))
    return grid


def status_table(advice: Advice) -> Grid:
    p_star = digits.threshold(advice.thresholds.p_star) + (", default" if "p_star" in advice.defaults else "")
    heading = f"Reference point, as {SHORT_NAMES[advice.effort]}"
    grid = Grid([heading, "Median", f"At p* ({p_star})", "Chance that today's F is above it"])
    for name, point in advice.status.reference_points.items() if advice.status else ():
        label = f"F at {name.removeprefix('F_spr')}% SPR" if name.startswith("F_spr") else output(name).label
        values = (
            "beyond the search" if point.at_bound >= 1 - quantile else digits.number(x, x / 100)
            for x, quantile in ((point.median, 0.5), (point.at_p_star, advice.thresholds.p_star))
        )
        grid.add(
            Cell(label, "" if name in _NO_PROXIES else "proxy"),
            *values,
            digits.chance(point.p_above, advice.is_certain),
        )
    return grid.without_empty_columns()


def scenario_safety_table(view: StockView) -> Grid:
    advice = view.advice
    yields = view.yield_cells(advice.least_regret)
    grid = Grid(["Scenario", "Weight", *yields, "Median SPR", risk_label(advice), "Safe"])
    for name, found in advice.recommended.scenarios.items() if advice.recommended else ():
        grid.add(
            name,
            f"{advice.weights[name]:.0%}",
            *view.yield_cells(found).values(),
            digits.share(found.median_spr),
            digits.chance(found.chance.p, advice.is_certain),
            verdict(found.safe),
        )
    return grid.without_empty_columns()


def information_table(view: StockView) -> Grid:
    summary, advice, information = view.summary, view.advice, view.advice.information
    units = {
        "recruit": summary.labels["ypr"].unit,
        "today": f"% of today's {'yield' if advice.objective == 'yield' else 'revenue'}",
        "best": "% of the best yield",
    }
    unit = information.unit
    grid, scale = Grid(["Learning", titled("Gain", units[unit]), "Share of the whole"]), 1 if unit == "recruit" else 100
    if total := information.total:
        grid.add("Everything", digits.number(scale * total, most=2), "100%")
        for name, value in information.factors.items():
            clear = information.stands_out(value) and value > _LEAST_SHARE * total
            grid.add(
                factor_name(name),
                digits.number(scale * value, most=2) if clear else "too small to tell" if value else "0",
                f"{value / total:.0%}" if clear else "–",
            )
    return grid


def _range(found: Quantiles, most: int = 2) -> Cell:
    return with_range(*(digits.number(x, most=most) for x in (found.q50, found.q05, found.q95)))


def money_table(view: StockView) -> Grid:
    units, certain = view.units, view.advice.is_certain
    amount = f"Median gain ({units.currency})" if units.currency else "Median gain, as an amount"
    rows = []
    for key, label, option in view.listed():
        if key in FOR_SCIENTISTS:
            continue
        gain = None if key == "current" else option.discounted_gain
        in_years = (gain.q50, gain.q05, gain.q95) if gain else (None, None, None)
        cells = {
            "Option": label.text,
            f"Catch ({units.named['catch']} a year)": _range(option.catch, 3) if option.catch else digits.NONE,
            "Value (today = 1)": digits.index(option.mean_value),
            "Profit (today's revenue = 1)": digits.index(option.mean_profit),
            "Discounted gain (years of today's revenue)": with_range(*map(digits.index, in_years)),
            amount: digits.number(gain.amount if gain else None, most=2),
            "Chance that it pays": digits.chance(gain.p_positive if gain else None, certain),
            "Chance of collapse": digits.chance(option.p_collapse, certain),
        }
        rows.append(("", cells))
    grid = Grid.of(rows).without_empty_columns()
    return grid if len(grid.header) > 1 else Grid([])


def msy_table(advice: Advice) -> Grid:
    grid, certain = Grid(["Against MSY", "Median", "Chance of the wrong side of 1"]), advice.is_certain
    if msy := advice.status and advice.status.msy:
        grid.add("F over Fmsy", _range(msy.F_over_F_msy), digits.chance(msy.p_overfishing, certain))
        grid.add("Spawning biomass over Bmsy", _range(msy.B_over_B_msy), digits.chance(msy.p_overfished, certain))
    return grid

"""The list of outputs, each with its label, its unit, what it needs and how it is computed."""

import functools
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from uncertain_ypr.inputs.keys.glossary import own_name, split_name
from uncertain_ypr.models.curves.interface import Curves
from uncertain_ypr.models.kernels.codes import (
    DEPLETION,
    LANDED_LENGTH,
    LANDED_WEIGHT,
    SELECTED_BIOMASS,
    SLOPE_IN_E,
    SLOPE_IN_F,
)
from uncertain_ypr.models.parameters.search import Box
from uncertain_ypr.models.parameters.stock import FLAG
from uncertain_ypr.support.arrays import Columns
from uncertain_ypr.support.names import fold, recognise

from .calculator import Calculator, Value

RATIO = "F_over_"


@dataclass(frozen=True)
class Output:
    """A quantity that can be computed for each draw.

    ``needs`` holds keys of :data:`..messages.NEEDS`, separated by spaces. A ``unit`` in braces is filled in from the
    study. With ``may_be_undefined``, a draw may have NaN, and that does not stop the run.
    """

    label: str
    unit: str
    needs: str
    compute: Callable[[Calculator], Value]
    may_be_undefined: bool = False


_YIELD, _RATE = "{yield}", "per year"
_PER_RECRUIT = {
    "ypr_max": Output("Best yield per recruit", _YIELD, "one_gear", lambda c: c.weight(c.joint.ypr)),
    "F_max": Output("F at the joint optimum", _RATE, "one_gear years", lambda c: c.bounded(c.joint.F)),
    "tc_opt": Output("Best age at capture", "years", "one_gear years lever", lambda c: c.best_size("tc")),
    "Lc_opt": Output("Best length at capture", "{length}", "one_gear lever length", lambda c: c.best_size("Lc")),
    "C50_opt": Output("Best length at capture over Linf", "", "one_gear lever growth", lambda c: c.best_size("C50")),
    "ypr_max_at_gear": Output(
        "Peak yield per recruit at the current gear", _YIELD, "gear", lambda c: c.weight(c.at_gear.ypr)
    ),
    "F_max_at_gear": Output("Fmax at the current gear", _RATE, "years gear", lambda c: c.bounded(c.at_gear.F)),
    "ypr": Output("Current yield per recruit", _YIELD, "gear F", lambda c: c.weight(c.F * c.today(LANDED_WEIGHT))),
    "bpr": Output(
        "Current selected biomass per recruit", "{biomass}", "gear F", lambda c: c.weight(c.today(SELECTED_BIOMASS))
    ),
    "spr": Output("Current spawning potential ratio", "", "gear F spr", lambda c: (c.spr, None)),
    "F_01": Output("F0.1", _RATE, "years gear", lambda c: c.root(LANDED_WEIGHT, SLOPE_IN_F, 0.1)),
    "F_05": Output(
        "F that halves the selected biomass", _RATE, "years gear", lambda c: c.root(SELECTED_BIOMASS, DEPLETION, 0.5)
    ),
    "E_max": Output(
        "Exploitation rate at the joint optimum", "", "one_gear M", lambda c: c.as_E(c.get(output("F_max")))
    ),
    "E_max_at_gear": Output("Emax at the current gear", "", "M gear", lambda c: c.as_E(c.get(output("F_max_at_gear")))),
    "E_01": Output("E0.1", "", "M gear", lambda c: c.as_E(c.root(LANDED_WEIGHT, SLOPE_IN_E, 0.1))),
    "E_05": Output("E that halves the selected biomass", "", "M gear", lambda c: c.as_E(c.get(output("F_05")))),
    "mean_length": Output(
        "Mean length of the catch",
        "{length}",
        "gear F catch length",
        lambda c: (c.per_fish(LANDED_LENGTH) * c.stock.p["Linf"], None),
        may_be_undefined=True,
    ),
    "mean_weight": Output(
        "Mean weight of the catch",
        "{fish}",
        "gear F catch",
        lambda c: c.weight(c.per_fish(LANDED_WEIGHT)),
        may_be_undefined=True,
    ),
}
_MSY_AND_MONEY = {
    "yield": Output(
        "Current yield per unfished recruit",
        _YIELD,
        "steepness spr gear F",
        lambda c: (c.recruits * c.get(output("ypr"))[0], None),
    ),
    "depletion": Output(
        "Current spawning biomass over unfished", "", "steepness spr gear F", lambda c: (c.recruits * c.spr, None)
    ),
    "msy": Output("MSY per unfished recruit", _YIELD, "steepness spr gear", lambda c: c.weight(c.msy.landed)),
    "F_msy": Output("Fmsy at the current gear", _RATE, "steepness spr gear years", lambda c: c.bounded(c.msy.F)),
    "spr_msy": Output("SPR at MSY", "", "steepness spr gear", lambda c: (c.msy.spr, c.bounded(c.msy.F)[1])),
    "depletion_msy": Output(
        "Spawning biomass at MSY over unfished", "", "steepness spr gear", lambda c: c.depletion_msy()
    ),
    "F_crash": Output(
        "F at which the stock collapses", _RATE, "steepness spr gear years", lambda c: c.bounded(c.msy.F_crash)
    ),
    "vpr": Output("Current value per recruit", "{currency}", "money gear F", lambda c: c.value()),
    "F_mey": Output("F of most profit at the current gear", _RATE, "cost gear F years", lambda c: c.most_profit()),
}
# Internal outputs, by which the advice scales each draw's yield and value.
_SCALES = {
    "_yield_today": Output("Yield today", "", "gear F", lambda c: c.landed_today(LANDED_WEIGHT)),
    "_value_today": Output("Value today", "", "gear F", lambda c: c.landed_today(c.curves.priced)),
    "_recruits_today": Output("Recruits today", "", "gear F", lambda c: (c.recruits, None)),
    "_best_yield": Output("Best yield", "", "", lambda c: c.landed_at_best(LANDED_WEIGHT)),
    "_best_value": Output("Best value", "", "", lambda c: c.landed_at_best(c.curves.priced)),
}
FITTED = {
    "F": Output("Current F, from the lengths", _RATE, "lengths fitted years", lambda c: c.fitted("F")),
    "F_M": Output("Current F over M", "", "lengths fitted", lambda c: c.fitted("F_M")),
    "Lc": Output("Current length at capture, from the lengths", "{length}", "lengths fitted", lambda c: c.fitted("Lc")),
    "delta_C": Output(
        "Selection range over Linf, from the lengths", "", "lengths fitted", lambda c: c.fitted("delta_C")
    ),
}


class _GearOutput(NamedTuple):
    """An output that each gear has, named ``NAME@GEAR``. Its ``compute`` also takes the gear's name."""

    label: str
    unit: str
    needs: str
    compute: Callable[[Calculator, str], Value]


def _gear_parameter(name: str, label: str, unit: str, needs: str) -> _GearOutput:
    return _GearOutput(label, unit, needs, lambda c, gear: c.fitted(name, gear))


OF_GEARS = {
    "F": _gear_parameter("F", "Current F", _RATE, "derived F years"),
    "F_M": _gear_parameter("F_M", "Current F over M", "", "own_fit"),
    "Lc": _gear_parameter("Lc", "Current length at capture", "{length}", "derived gear length"),
    "delta_C": _gear_parameter("delta_C", "Selection range over Linf", "", "own_fit"),
    "dome_sdlog": _gear_parameter("dome_sdlog", "Spread of the dome over its mode", "", "own_fit"),
    "dome_sd": _gear_parameter("dome_sd", "Spread of the dome", "{length}", "own_fit"),
    "ypr": _GearOutput(
        "Current yield per recruit",
        _YIELD,
        "gear F",
        lambda c, gear: (c.by_gear(LANDED_WEIGHT)[:, c.index_of_gear(gear)], None),
    ),
    "landed_share": _GearOutput(
        "Share of the landed weight",
        "",
        "several",
        lambda c, gear: (c.shares(LANDED_WEIGHT)[:, c.index_of_gear(gear)], None),
    ),
    "spr_without": _GearOutput("SPR without the gear", "", "several spr", lambda c, gear: c.spr_without(gear)),
}
_SPR_POINTS = ["F_spr20", "F_spr30", "F_spr40"]
_REFERENCE_POINTS = {"F_max": "F at the joint optimum", "F_max_at_gear": "Fmax", "F_01": "F0.1", "F_05": "F0.5"}
_BEFORE_SPR_POINTS = list(_PER_RECRUIT).index("E_max")  # the SPR points are listed after the other points in F
DEFAULT_OUTPUTS = [
    *FITTED,
    *list(_PER_RECRUIT)[:_BEFORE_SPR_POINTS],
    *_SPR_POINTS,
    *list(_PER_RECRUIT)[_BEFORE_SPR_POINTS:],
    *(RATIO + name for name in (*_REFERENCE_POINTS, *_SPR_POINTS)),
    *_MSY_AND_MONEY,
    RATIO + "F_msy",
]


def spr_percent(name: str) -> int | None:
    """Return the percentage in a name such as ``F_spr30``, or None for any other output."""
    match = re.fullmatch(r"F_spr([1-9][0-9]?)", name)
    return int(match[1]) if match else None


def canonical(name: str) -> str | None:
    """Return the standard spelling of an output's name, or None if there is no such output."""
    plain, gear = split_name(name)
    if gear:
        return own_name(found, gear) if (found := recognise(plain, OF_GEARS)) else None
    if match := re.fullmatch(r"(fover)?fspr([1-9][0-9]?)", fold(name)):
        return f"{RATIO if match[1] else ''}F_spr{match[2]}"
    return recognise(name.replace(".", ""), DEFAULT_OUTPUTS)


def output(name: str) -> Output:
    """Return the output with this name. It is always the same object, so that a calculator can keep its result."""
    return _output(name)


@functools.cache
def _output(name: str) -> Output:
    plain, gear = split_name(name)
    if gear:
        own = OF_GEARS[plain]
        return Output(f"{own.label}, {gear}", own.unit, f"named {own.needs}", lambda c: own.compute(c, gear))
    if percent := spr_percent(name):
        return Output(f"F at {percent}% SPR", _RATE, "years gear spr", lambda c: c.F_spr(percent))
    if name.startswith(RATIO):
        point = name.removeprefix(RATIO)
        label = _REFERENCE_POINTS.get(point) or output(point).label
        needs = output(point).needs.replace("years", "F")  # a ratio of two rates needs no unit of time
        return Output(f"Current F over {label}", "", needs, lambda c: c.F_over(output(point)))
    return (FITTED | _MSY_AND_MONEY | _SCALES | _PER_RECRUIT)[name]


def is_fitted(name: str) -> bool:
    """Return whether an output describes today's F or selection curve. The search bounds do not affect those."""
    return split_name(name)[0] in (*FITTED, "dome_sd", "dome_sdlog")


_MOST_HEADLINES = 9
# The outputs for a short table or a few figures. From each group, the first that the study has is shown.
_HEADLINE = (
    ("F_M",), ("Lc",), ("F_msy",), ("F_mey",),
    ("ypr_max", "ypr_max_at_gear"), ("tc_opt", "C50_opt"), ("Lc_opt",),
    ("F_max", "E_max"), ("F_max_at_gear", "E_max_at_gear"),
    ("F_01", "E_01"), ("F_spr40",), ("ypr",), ("spr",),
)  # fmt: skip


def headline(names: Collection[str]) -> list[str]:
    """Return the main outputs among ``names``, or all of them if they are few."""
    if len(names) <= _MOST_HEADLINES:
        return list(names)
    chosen = [next((name for name in group if name in names), None) for group in _HEADLINE]
    return [name for name in chosen if name] or list(names)[:_MOST_HEADLINES]


def compute_outputs(curves: Curves, box: Box, names: Sequence[str]) -> Columns:
    """Compute outputs for every draw.

    Parameters
    ----------
    curves : Curves
        The model, applied to possible draws.
    box : Box
        The bounds within which optima and reference points are sought.
    names : sequence of str
        The outputs, in their standard spelling. The study must meet their needs.

    Returns
    -------
    dict of str to ndarray
        A column for each output, in that output's unit. An output that a bound can cut off also has a column
        ``NAME_at_bound``, which is True for the draws where that happened.
    """
    percents = sorted({percent for name in names if (percent := spr_percent(name.removeprefix(RATIO)))})
    calculator = Calculator(curves, box, percents)
    found = {name: calculator.get(output(name)) for name in names}
    columns: Columns = {name: value for name, (value, _) in found.items()}
    return columns | {name + FLAG: flag for name, (_, flag) in found.items() if flag is not None}

"""One stock, as the common sentences and tables see it."""

from collections.abc import Iterator

from uncertain_ypr.summary.advice import Advice, Option, Yields
from uncertain_ypr.summary.run import Summary

from . import digits
from .cells import ABOVE_F_01, YIELD_CHANGE, change_cells
from .grid import Cell
from .labels import LONG_RUN, OPTION_NAMES, OPTION_NOTES, SHORT_NAMES, is_dome, is_per_recruit, mean_yield_label
from .view import AdviceView, effort_order

_ERROR_OF_A_MEAN = 1 / 200  # of a few thousand draws
_NEARLY_UNFISHED = 0.9  # SPR
_COLLAPSED = 0.1  # spawning biomass over that of MSY
_WORTH_A_WORD = 0.01  # chance of collapse


class StockView(AdviceView[Option]):
    advice: Advice
    total, landings, stocks, gear = "yield", "catches", "the stock", "gear"

    def __init__(self, summary: Summary, advice: Advice) -> None:
        self.summary, self.advice, self.units = summary, advice, summary.units
        self.options, self.candidates = advice.options, advice.candidates
        self.event = "SPR falls below the limit" if advice.basis == "spr" else "F is above F0.1"
        self.risk_heading = "Risk" if advice.basis == "spr" else ABOVE_F_01
        self.accepted_risk, self.catch_today = advice.accepted_risk, advice.catch_today

    @property
    def needs_no_change(self) -> bool:
        advice = self.advice
        return bool(advice.current and advice.current.safe and advice.yield_scale and advice.basis == "spr")

    @property
    def is_too_light(self) -> bool:
        return bool(self.summary.lengths and self.summary.lengths.too_light)

    def is_untold(self, option: Option) -> bool:
        """Draws that need no fishing tell nothing of today's gear either."""
        keeps_unfished = self.is_too_light and not (self.summary.lengths and self.summary.lengths.ruled_out)
        return self.is_far(option) or (keeps_unfished and not option.todays_gear)

    def is_same(self, option: Option, other: Option) -> bool:
        return self.advice.sets_effort and (option.effort, option.gear) == (other.effort, other.gear)

    def assumptions(self, option: Option) -> Iterator[str]:
        lengths = self.summary.lengths
        if lengths and lengths.if_gillnet and not any(x.code == "gear_unknown" for x in self.summary.warnings):
            spr = digits.share(lengths.if_gillnet.q50)
            yield (
                f"The gear catches all large fish. If it is a gillnet, today's SPR is about {spr}, "
                "with the same verdict."
            )
        if not option.todays_gear and (option.change.gear or 0) > 0:
            yield "Fish that are too short for the new gear escape it unharmed."
        if self.candidates and not self.summary.model.season and "model.birth" in self.summary.assumptions:
            yield self.summary.assumptions["model.birth"]

    @property
    def has_choice_of_gear(self) -> bool:
        return bool(self.advice.lever and self.advice.status)

    def label(self, key: str, option: Option) -> Cell:
        advice = self.advice
        effort_now = (self.advised.effort or 0) if self.advised else 0
        note = OPTION_NOTES[key].format(objective=advice.objective)
        if advice.basis == "F_01" and key == "recommended":
            note = f"F0.1 at its {digits.threshold(advice.thresholds.p_star)} quantile"
        if key == "gear_only" and not advice.sets_effort:
            note = "F set at today's central value"
        if key in ("recommended", "effort_only") and (option.effort or 0) > max(effort_now, 1):
            note = "room in the long run, at today's gear" if key == "effort_only" else "room in the long run"
        elif key == "recommended" and key != advice.next_name:
            note = LONG_RUN
        if key != "current" and (option.effort_at_bound or option.gear_at_bound):
            note += "; at the search edge"
        return Cell(OPTION_NAMES[key], note)

    # A measure in words

    def _rate(self, option: Option) -> str:
        unit = "per year" if self.advice.effort == "F" else "M"
        if self.advice.sets_effort:
            return f"a central F of {digits.exact(option.rate, 2)} {unit}"
        return f"F = {digits.exact(option.rate, 3)} {unit}"

    def _gear(self, option: Option) -> str:
        gear, unit = digits.exact(option.gear, 3 if option.todays_gear else 4), self.units.length
        place = {"Lc": f"{gear} {unit}", "tc": f"age {gear}", "C50": f"{gear} of Linf"}[self.advice.lever or "Lc"]
        mesh = f" (a mesh of {digits.exact(option.mesh, 3)} {unit})" if option.mesh is not None else ""
        return f"{'the gear centred on' if is_dome(self.summary) else 'capture from'} {place}{mesh}"

    def _measure(self, option: Option) -> str:
        return f"{self._rate(option)} with {self._gear(option)}" if self.advice.lever else self._rate(option)

    def order(self, option: Option) -> str:
        if not self.advice.sets_effort:
            return f"fish at {self._measure(option)}"
        effort = effort_order(option.effort or 0, "" if self.is_too_light else self._rate(option))
        if not self.advice.lever:
            return effort
        if digits.whole_effort(option.effort or 0) == 1 and not option.todays_gear:
            return f"change to {self._gear(option)}, at today's effort"
        return f"{effort}, with " + ("today's gear" if option.todays_gear else self._gear(option))

    def destination(self, option: Option) -> str:
        gear = "" if option.todays_gear or not self.advice.lever else f", with {self._gear(option)}"
        return f"about {digits.exact(option.effort, 2)} times today's effort ({self._rate(option)}){gear}"

    def unsafe_for(self) -> str:
        return ""

    def costliest_doubt(self, factor: str) -> str:
        return self.summary.factor_words(factor)

    def without_today(self, option: Option) -> str:
        low = digits.with_unit(digits.number(option.q05_ypr, most=2), self.summary.labels["ypr"].unit)
        return f"Yield is at least {low} per recruit in 19 cases out of 20."

    # Status

    def _msy(self) -> str:
        if not (msy := self.advice.status and self.advice.status.msy):
            return ""
        F, B = (digits.number(x.q50, most=2) for x in (msy.F_over_F_msy, msy.B_over_B_msy))
        if msy.B_over_B_msy.q50 < _COLLAPSED:
            return (
                f" F is {F} times that of maximum sustainable yield (MSY), and at or beyond what the stock could bear."
            )
        text = f" F is {F} times that of maximum sustainable yield (MSY), and spawning biomass {B} times."
        if msy.p_collapse < _WORTH_A_WORD:
            return text
        collapse = digits.chance(msy.p_collapse, self.advice.is_certain)
        return f"{text} The chance that it collapses under today's fishing is {collapse}."

    def _spr(self, spr: float | None) -> str:
        """Where fishing is too light to measure, the fit's bound sets the last few percent."""
        return f">{_NEARLY_UNFISHED:.0%}" if self.is_too_light and (spr or 0) > _NEARLY_UNFISHED else digits.share(spr)

    def _spr_words(self, spr: float) -> str:
        if 0 < spr < digits.HALF_A_PERCENT:
            return "under 1%"
        return (
            f"over {_NEARLY_UNFISHED:.0%}"
            if self.is_too_light and spr > _NEARLY_UNFISHED
            else f"about {digits.share(spr)}"
        )

    def status(self) -> str | None:
        advice = self.advice
        status, current, thresholds = advice.status, advice.current, advice.thresholds
        if not current or not status:
            return None
        today, certain = f"At {self._measure(current)}, it", advice.is_certain
        if self.is_too_light:
            today = "At the central growth and M it is too light to measure. Over all draws, it"
        if status.median_spr is None or status.p_below_limit is None:
            above = digits.chance(status.reference_points["F_01"].p_above, certain)
            verdict = f"Today's fishing is {'within' if current.safe else 'above'} the cautious rate."
            return f"{verdict} {today} has a {above} chance of being above F0.1, a proxy for a sustainable rate."
        is_safe = status.p_below_limit <= thresholds.risk and status.median_spr >= thresholds.spr_target
        left = (
            f"Today's fishing is {'safe' if is_safe else 'not safe'}. {today} leaves "
            f"{self._spr_words(status.median_spr)} of the unfished spawning potential (SPR), "
            f"against a target of {digits.threshold(thresholds.spr_target)}."
        )
        limit = digits.threshold(thresholds.spr_limit)
        if certain and not advice.weights:
            return f"{left} That is {'below' if status.p_below_limit else 'above'} the limit of {limit}.{self._msy()}"
        risk = digits.chance(status.p_below_limit, certain)
        return f"{left} The chance that it is below the limit of {limit} is {risk}.{self._msy()}"

    # Cells

    def lever_cells(self, key: str, option: Option) -> dict[str, Cell]:
        advice, length, rate = self.advice, self.units.length, SHORT_NAMES[self.advice.effort]
        effort, gear = (
            "" if key == "current" else digits.change(x) for x in (option.change.effort, option.change.gear)
        )
        if advice.sets_effort:
            open_share = (1 + (option.change.effort or 0)) / option.effort if option.effort else 1
            cells = {"Effort (today = 1)": self.effort_cell(key, option, open_share)}
            cells[f"Central {rate}"] = Cell(digits.NONE if self.is_too_light else digits.exact(option.rate, 2))
        else:
            cells = {rate: Cell(digits.exact(option.rate, 3), effort)}
        setting = Cell(digits.exact(option.gear, 3 if option.todays_gear else 4), gear)
        if self.is_too_light:  # then today's is as little known as F
            setting = Cell("as today" if option.todays_gear else setting.text)
        cells[SHORT_NAMES.get(advice.lever or "", f"Length ({length})")] = setting
        return cells | {f"Mesh ({length})": Cell(digits.exact(option.mesh, 3))}

    def yield_cells(self, figures: Yields) -> dict[str, Cell]:
        """A measure's yield, by heading: as a change from today's where that is known, and else as a mean."""
        advice = self.advice
        if change := figures.yield_change:
            return change_cells(change, advice.is_certain)
        mean = figures.mean_ypr if is_per_recruit(advice) else figures.mean_yield or 0.0
        error = 0 if advice.is_certain else abs(mean) * _ERROR_OF_A_MEAN
        return {mean_yield_label(self.summary, advice): Cell(digits.number(mean, error))}

    def outcome_cells(self, key: str, option: Option) -> dict[str, Cell]:
        cells = self.change_cells(key, option, YIELD_CHANGE) if option.yield_change else self.yield_cells(option)
        return cells | {"Median SPR": Cell(self._spr(option.median_spr))}

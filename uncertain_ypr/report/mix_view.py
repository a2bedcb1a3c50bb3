"""A mix, as the common sentences and tables see it, and the sentences that only a mix has."""

from collections.abc import Iterator, Sequence

from uncertain_ypr.summary.mix import MixAdvice, MixOption, MixSummary, Setting
from uncertain_ypr.support.names import either

from . import digits
from .grid import Cell
from .labels import LONG_RUN, OPTION_NAMES
from .view import AdviceView, effort_order, effort_orders

NAMES = OPTION_NAMES | {"gear_only": "Mesh only", "best_for_rest": "Best for the rest"}
_MOST_NAMES = 5


def listed(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMES
    return either([*names[:_MOST_NAMES], f"{rest} others"] if rest > 1 else names, "and")


def _is_by_weight(summary: MixSummary) -> bool:
    """Without prices or grades, value is weight."""
    options = summary.advice.options.values()
    return not summary.is_priced and all(abs(option.mean_value - option.mean_yield) < 1e-9 for option in options)


def mesh_label(summary: MixSummary) -> str:
    """Return the label of the map's axis of mesh."""
    on_map = sorted(
        (name for name, x in summary.gears.items() if x.is_on_map), key=lambda x: not summary.gears[x].is_leading
    )
    if len(summary.gears) < 2:
        return f"Mesh ({summary.units.length})"
    return f"Mesh of {on_map[0]} ({summary.units.length})" + (", others in proportion" if on_map[1:] else "")


def is_on_map(summary: MixSummary, option: MixOption) -> bool:
    """Whether an option gives all managed fleets one effort, and moves just the meshes that the map moves, or none."""
    efforts = {change.effort for name, change in option.gears.items() if summary.gears[name].managed}
    moved = {name for name, change in option.gears.items() if change.mesh != summary.gears[name].mesh}
    return len(efforts) < 2 and (not moved or moved == {name for name, x in summary.gears.items() if x.is_on_map})


def total_name(summary: MixSummary) -> str:
    return "total catch" if _is_by_weight(summary) else "total value"


def fleet_orders(summary: MixSummary, setting: Setting) -> list[str]:
    """Return what a measure changes for each of several fleets, as orders in lower case."""
    orders = effort_orders({name: change.effort for name, change in setting.gears.items()})
    for name, change in setting.gears.items():
        if change.mesh != (today := summary.gears[name].mesh):
            meshes = f"{digits.exact(today)} to {digits.exact(change.mesh)} {summary.units.length}"
            orders.append(f"change the mesh of {name} from {meshes}")
    return orders


def setting_words(summary: MixSummary, setting: Setting) -> str:
    if len(setting.gears) > 1:
        return f"this measure ({'; '.join(fleet_orders(summary, setting)) or 'no change'})"
    mesh = f"{digits.exact(setting.mesh)} {summary.units.length}"
    return f"{digits.exact(digits.whole_effort(setting.effort), 3)} times today's effort with a mesh of {mesh}"


class MixView(AdviceView[MixOption]):
    advice: MixAdvice
    stocks, gear, accepted_risk = "the stocks", "mesh", None
    event, risk_heading = "any species is below its limit", "Any species below its limit"

    def __init__(self, summary: MixSummary) -> None:
        self.summary, self.advice, self.units = summary, summary.advice, summary.units
        self.options, self.candidates = summary.advice.options, summary.advice.candidates
        self.total = total_name(summary)
        self.landings = "catches" if _is_by_weight(summary) else "earnings"

    @property
    def needs_no_change(self) -> bool:
        return self.advice.current.safe and any(member.protect for member in self.summary.species.values())

    @property
    def has_choice_of_gear(self) -> bool:
        return self.advice.recommended is not None

    def label(self, key: str, option: MixOption) -> Cell:
        return Cell(NAMES[key], LONG_RUN if key == "recommended" and key != self.advice.next_name else "")

    def _mesh(self, mesh: float) -> str:
        return f"a mesh of {digits.exact(mesh)} {self.units.length}"

    def order(self, option: MixOption) -> str:
        mesh = "today's mesh" if option.mesh == self.summary.mesh else self._mesh(option.mesh)
        if digits.whole_effort(option.effort) == 1 and option.mesh != self.summary.mesh:
            return f"change to {mesh}, at today's effort"
        return f"{effort_order(option.effort)}, with {mesh}"

    def destination(self, option: MixOption) -> str:
        return setting_words(self.summary, option)

    def unsafe_for(self) -> str:
        return f" for {listed(self.advice.limiting)}" if self.advice.limiting else ""

    def costliest_doubt(self, factor: str) -> str:
        inputs = self.advice.information.inputs[factor]
        most = self.summary.species[factor].factor_labels[max(inputs, key=inputs.__getitem__)]
        return f"that about {factor}, and above all {most}"

    def status(self) -> str:
        current, count = self.advice.current, len(self.summary.species)
        unsafe = [name for name, found in current.species.items() if not found.safe]
        verdict = (
            f"not safe for {len(unsafe)} of {count} species: {listed(unsafe)}" if unsafe else "safe for every species"
        )
        risk = digits.chance(current.risk_any, self.advice.is_certain)
        mesh = "" if len(self.summary.gears) > 1 else f", with {self._mesh(self.summary.mesh)},"
        return f"Today's fishing{mesh} is {verdict}. The chance that {self.event} is {risk}."

    def _limiting(self) -> str | None:
        advice = self.advice
        if not advice.recommended:
            return None
        if not advice.limiting:
            return "No species holds the advice back."
        total = {"yield": "total catch", "profit": "revenue, in profit"}.get(advice.objective, self.total)
        first, cost = advice.limiting[0], advice.limiting_cost
        subject = f"{first} holds" if len(advice.limiting) == 1 else f"{listed(advice.limiting)} together hold"
        protected = "them" if cost is not None and len(advice.limiting) > 1 else first
        size = digits.at_least_one((advice.protection[first].cost or 0) if cost is None else cost)
        price = "" if self.rests_on_floor else f" Protecting {protected} costs {size} of today's {total}."
        return f"{subject} the advice back.{price}"

    def _winners(self) -> str | None:
        if not (option := self.advised) or len(self.summary.species) < 2 or self.floor_sets == "q50":
            return None
        medians = ((found.yield_change.q50, name) for name, found in option.species.items())
        changes = sorted((median, name) for median, name in medians if median is not None)
        gains = [f"{name} ({digits.signed(x)})" for x, name in reversed(changes) if x >= digits.HALF_A_PERCENT]
        losses = [f"{name} ({digits.signed(x)})" for x, name in changes if x <= -digits.HALF_A_PERCENT]
        parts = [f"{verb} for {listed(names)}" for verb, names in (("rises", gains), ("falls", losses)) if names]
        return f"In the long run, the catch {'; it '.join(parts)}." if parts else None

    def more_sentences(self) -> dict[str, str | None]:
        return {"Limiting species": self._limiting(), "Who gains": self._winners()}

    def is_same(self, option: MixOption, other: MixOption) -> bool:
        return (option.effort, option.mesh) == (other.effort, other.mesh)

    def assumptions(self, option: MixOption) -> Iterator[str]:
        if option.mesh != self.summary.mesh or any(
            x.mesh != self.summary.gears[y].mesh for y, x in option.gears.items()
        ):
            kept = [name for name, member in self.summary.species.items() if not member.mesh_selects]
            but = f" but that of {listed(kept)}" if kept else ""
            yield f"Every species' length at capture{but} moves with the mesh, and the fish that escape live."
        if self.summary.births_all_year:
            yield "Fish are born all year round, so a closed season does the same whenever it falls."

    def lever_cells(self, key: str, option: MixOption) -> dict[str, Cell]:
        mesh = Cell(
            digits.exact(option.mesh), "" if key == "current" else digits.change(option.mesh / self.summary.mesh - 1)
        )
        return {"Effort (today = 1)": self.effort_cell(key, option), f"Mesh ({self.units.length})": mesh}

    def outcome_cells(self, key: str, option: MixOption) -> dict[str, Cell]:
        return self.change_cells(key, option, f"{self.total.capitalize()} change")


def knife_edge_text(summary: MixSummary) -> str:
    """The answer to whether the knife edge's bias adds up over a mix."""
    advice, total = summary.advice, total_name(summary)
    if not advice.knife_edge or not advice.current.knife_edge:
        return ""
    bias = advice.current.knife_edge.bias or 0
    text = (
        f"From the same recruits, knife edges put today's {total} {abs(bias):.1%} too {'high' if bias > 0 else 'low'}."
    )
    if option := advice.knife_edge.recommended:
        assert option.knife_edge
        promised, real = (digits.signed(x - 1) for x in (option.knife_edge.mean_value, option.mean_value))
        unsafe = [name for name, x in option.species.items() if not x.safe and summary.species[name].protect]
        text += (
            f" They would advise {setting_words(summary, option)}, and promise {promised} on average. "
            "With the real gears, "
            f"that gives {real}, and is {f'not safe for {listed(unsafe)}' if unsafe else 'safe'}."
        )
    kept = advice.knife_edge.kept
    return text + (
        f" The gear stays as it is for {listed(kept)}, where no logistic curve can be swapped." if kept else ""
    )

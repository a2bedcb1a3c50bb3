"""A mix that several fleets fish, as the common sentences and tables see it."""

from collections.abc import Iterator

from uncertain_ypr.inputs.keys.glossary import split_name
from uncertain_ypr.summary.mix import FleetChange, MixOption, MixSummary
from uncertain_ypr.support.names import either

from . import digits
from .gears_view import winners_and_losers
from .grid import Cell
from .mix_view import MixView, fleet_orders
from .view import CANDIDATE

OF_A_FLEET = " (effort, mesh)"  # ends the heading of its column


class FleetsView(MixView):
    def most_effort(self, option: MixOption) -> float:
        return max(change.effort for change in option.gears.values())

    def is_same(self, option: MixOption, other: MixOption) -> bool:
        return all((x.effort, x.mesh) == (other.gears[y].effort, other.gears[y].mesh) for y, x in option.gears.items())

    def label(self, key: str, option: MixOption) -> Cell:
        if fleet := split_name(key)[1]:
            return Cell(f"{fleet} alone", "the other gears stay as today")
        return super().label(key, option)

    def _is_as_today(self, name: str, change: FleetChange) -> bool:
        return change.effort == 1 and change.mesh == self.summary.gears[name].mesh

    def order(self, option: MixOption) -> str:
        orders = fleet_orders(self.summary, option)
        if rest := [name for name, change in option.gears.items() if self._is_as_today(name, change)]:
            orders.append(f"leave {either(rest, 'and')} as today")
        return "; ".join(orders)

    def assumptions(self, option: MixOption) -> Iterator[str]:
        if not all(self._is_as_today(name, change) for name, change in option.gears.items()):
            yield "Fishers who are held back in one gear do not move to another."
        yield from super().assumptions(option)

    def more_sentences(self) -> dict[str, str | None]:
        option, by_fleet = self.advised, None
        if option and option != self.current and option.floor_sets != "q50" and not self.is_untold(option):
            changes = {name: change.value_change for name, change in option.gears.items()}
            subject = f"Each gear's {self.landings}"
            by_fleet = winners_and_losers(subject, changes, option.floor_sets, self.advice.is_certain)
        return super().more_sentences() | {"Which gears gain": by_fleet}

    def _fleet_cell(self, key: str, option: MixOption, name: str) -> Cell:
        change = option.gears[name]
        mesh = "no mesh" if change.mesh is None else f"{digits.exact(change.mesh)} {self.units.length}"
        if key == "current":
            return Cell(mesh)
        is_untold = key != CANDIDATE and self.is_untold(option)
        levers = [] if change.mesh == self.summary.gears[name].mesh else [mesh]
        if change.effort != 1:
            effort = digits.signed(digits.whole_effort(change.effort) - 1)
            levers.insert(0, "much more" if is_untold and change.effort > 1 else effort)
        is_told = not is_untold and option.floor_sets != "q50"
        note = f"{self.landings} {digits.signed(change.value_change.q50)}" if change.value_change and is_told else ""
        return Cell(", ".join(levers) or "as today", note)

    def lever_cells(self, key: str, option: MixOption) -> dict[str, Cell]:
        return {name + OF_A_FLEET: self._fleet_cell(key, option, name) for name in option.gears}


def mix_view(summary: MixSummary) -> MixView:
    return (FleetsView if len(summary.gears) > 1 else MixView)(summary)

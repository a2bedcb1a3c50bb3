"""A stock that several gears fish, as the common sentences and tables see it."""

from collections.abc import Iterator, Mapping

from uncertain_ypr.inputs.keys.glossary import own_name, split_name
from uncertain_ypr.summary.advice import BY_GEAR, Advice, FloorSets, GearChange, Option, YieldChange
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.support.names import either

from . import digits
from .cells import is_unchanged, range_of
from .gears import each_gear_sentence, is_dome
from .grid import Cell
from .stock_view import StockView
from .view import CANDIDATE, effort_orders


def _is_as_today(change: GearChange) -> bool:
    return change.effort == 1 and change.todays_gear


def winners_and_losers(
    subject: str, changes: Mapping[str, YieldChange | None], floor_sets: FloorSets | None, is_certain: bool
) -> str | None:
    """Return the sentences that list the gears which gain and those which lose, from each one's change."""
    groups: dict[str, list[str]] = {"Gains": [], "Loses": []}
    for name, change in changes.items():
        if change and not is_unchanged(change):
            spread = range_of(change, floor_sets)
            figure = digits.signed(change.q50) + (f" ({spread})" if spread else "")
            groups["Loses" if (change.q50 or 0) < 0 else "Gains"].append(f"{name} {figure}")
    lists = " ".join(f"{word}: {', '.join(gears)}." for word, gears in groups.items() if gears)
    figures = "" if is_certain else ", as medians with their 90% ranges"
    return f"{subject} in the long run{figures}. {lists}" if lists else None


OF_A_GEAR = " (effort, length)"  # ends the heading of its column


class GearsView(StockView):
    def __init__(self, summary: Summary, advice: Advice) -> None:
        super().__init__(summary, advice)
        self.options = self.options | {own_name(BY_GEAR, name): x for name, x in advice.by_gear.items() if x}

    @property
    def has_choice_of_gear(self) -> bool:
        return True

    def most_effort(self, option: Option) -> float:
        return max(change.effort or 0 for change in option.gears.values())

    def is_same(self, option: Option, other: Option) -> bool:
        return all(
            (x.effort, x.Lc) == (other.gears[name].effort, other.gears[name].Lc) for name, x in option.gears.items()
        )

    def label(self, key: str, option: Option) -> Cell:
        if gear := split_name(key)[1]:
            return Cell(f"{gear} alone", "the other gears stay as today")
        return super().label(key, option)

    def assumptions(self, option: Option) -> Iterator[str]:
        if self.summary.lengths:
            yield "The gears' shares of the landings are as given, and no other gear fishes the stock."
        if any((change.effort or 0) < 1 or not change.todays_gear for change in option.gears.values()):
            yield "Fishers who are held back in one gear do not move to another."
        if not option.todays_gear:
            yield "Fish that a new mesh lets out escape unharmed."
        yield from super().assumptions(option)

    # A measure in words

    def _length(self, change: GearChange) -> str:
        return f"{digits.exact(change.Lc, 3 if change.todays_gear else 4)} {self.units.length}"

    def _changes(self, option: Option) -> list[str]:
        orders = effort_orders({name: change.effort or 0 for name, change in option.gears.items()})
        for name, change in option.gears.items():
            if not change.todays_gear:
                what = (
                    "the length that it catches best" if is_dome(self.summary.gears[name]) else "its length at capture"
                )
                today = digits.exact(self.summary.gears[name].Lc, 3)
                orders.append(f"change the mesh of {name}, to move {what} from {today} to {self._length(change)}")
        return orders

    def order(self, option: Option) -> str:
        orders = self._changes(option)
        if rest := [name for name, change in option.gears.items() if _is_as_today(change)]:
            orders.append(f"leave {either(rest, 'and')} as today")
        return "; ".join(orders)

    def destination(self, option: Option) -> str:
        return f"more effort ({'; '.join(self._changes(option))})"

    # Sentences

    def after_status(self) -> dict[str, str | None]:
        return {"Each gear": each_gear_sentence(self.summary)}

    def _who_gains(self) -> str | None:
        option = self.advised
        if not option or option == self.current or option.floor_sets == "q50" or self.is_untold(option):
            return None
        changes = {name: own.yield_change for name, own in option.gears.items()}
        return winners_and_losers("Each gear's landings", changes, option.floor_sets, self.advice.is_certain)

    def _one_gear_alone(self) -> str | None:
        managed = [name for name, gear in self.summary.gears.items() if gear.managed]
        if (
            self.needs_no_change
            or not any(map(self.options.get, self.options.keys() & {"recommended"}))
            or len(managed) < 2
        ):
            return None
        enough = {name: option for name in managed if (option := self.advice.by_gear[name])}
        sentences = [f"Changing {name} alone is enough: {'; '.join(self._changes(x))}." for name, x in enough.items()]
        if rest := [name for name in managed if name not in enough]:
            sentences.append(
                f"No change to {either(rest)} alone is safe." if enough else "No change to one gear alone is safe."
            )
        return " ".join(sentences)

    def _not_managed(self) -> str | None:
        if not (alone := self.advice.unmanaged_alone) or alone.safe:
            return None
        names = [name for name, gear in self.summary.gears.items() if not gear.managed]
        verb, them = ("makes", "it") if len(names) == 1 else ("make", "them")
        risk = digits.chance(alone.chance.p, self.advice.is_certain)
        return (
            f"{either(names, 'and')} alone {verb} the stock unsafe. With every managed gear stopped, SPR is "
            f"{digits.share(alone.median_spr)} and the risk {risk}. No rule is safe that leaves {them} out."
        )

    def more_sentences(self) -> dict[str, str | None]:
        return {
            "Not managed": self._not_managed(),
            "Who gains": self._who_gains(),
            "One gear alone": self._one_gear_alone(),
        }

    # Cells

    def _gear_cell(self, key: str, option: Option, change: GearChange) -> Cell:
        if key == "current":
            return Cell(self._length(change))
        is_far = key != CANDIDATE and self.is_far(option)
        effort = (
            "much more"
            if is_far and (change.effort or 0) > 1
            else digits.signed(digits.whole_effort(change.effort or 0) - 1)
        )
        levers = [
            text
            for text, is_set in ((effort, change.effort != 1), (self._length(change), not change.todays_gear))
            if is_set
        ]
        is_told = (
            change.yield_change and option.floor_sets != "q50" and (key == CANDIDATE or not self.is_untold(option))
        )
        lands = f"lands {digits.signed(change.yield_change.q50)}" if change.yield_change and is_told else ""
        return Cell(", ".join(levers) or "as today", lands)

    def lever_cells(self, key: str, option: Option) -> dict[str, Cell]:
        return {name + OF_A_GEAR: self._gear_cell(key, option, x) for name, x in option.gears.items()}


def stock_view(summary: Summary, advice: Advice) -> StockView:
    return (GearsView if len(summary.gears) > 1 else StockView)(summary, advice)

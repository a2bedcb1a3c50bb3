"""The table of options on the first screen, for one stock or a mix."""

from dataclasses import replace

from .cells import chance_cell, verdict
from .grid import Cell, Grid
from .view import AdviceView, AnyOption


def options_table(view: AdviceView[AnyOption], *, for_scientists: bool = False) -> Grid:
    """What a manager could choose, or else the options that are kept off the first screen."""
    rows = []
    for key, label, option in view.listed():
        if view.is_on_first_screen(key, option) != for_scientists:
            if key == view.advice.next_name != "recommended":
                label = Cell(label.text, "the advice for now")
            cells = {"Option": label} | view.lever_cells(key, option) | view.outcome_cells(key, option)
            risk = chance_cell(option.chance, view.advice.is_certain)
            rows.append((key, cells | {view.risk_heading: risk, "Safe": verdict(option.safe)}))
    return replace(Grid.of(rows).without_empty_columns(), advised=view.advice.next_name)


def options_caption(view: AdviceView[AnyOption]) -> str:
    """Why an option that a reader would look for is not in the table, and how to read its figures."""
    notes, advice = [], view.advice
    if view.has_choice_of_gear and not advice.effort_only:
        notes.append(f"No effort within the search is safe with today's {view.gear}.")
    if view.has_choice_of_gear and advice.current and not advice.gear_only:
        notes.append(f"No {view.gear} within the search is safe at today's effort.")
    if not advice.is_certain:
        if any(option.total_change for option in view.options.values()):
            notes.append(f"The change in {view.total} is the median, over its 90% range.")
        notes.append("The small figures under a risk are its 95% Monte Carlo interval.")
    return " ".join(notes)

"""The scores of the whole box, for the map and the sliders."""

import bisect
import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.support.arrays import Columns, Floats

from .assessment import Assessed
from .box_model import BoxModel, box_model
from .fleet import Fleet
from .measure import GEAR, TODAY, Measure, Sweep
from .scoring import Request, figures_of, run_request, totals_of

_MOST_GEARS = 40  # on one stock's map; a longer menu gives every other one
_MOST_MESHES = 24  # on that of a mix, whose page has a layer for each species


@dataclass(frozen=True)
class RiskMap:
    """``species`` has each figure by gear, species and effort, and ``totals`` those of a mix by gear and effort.

    Today's gear has a row of its own, ``today_row``. Unless that gear is known, it is each draw's own.
    """

    efforts: Floats
    gears: list[float]
    today_row: int | None
    species: Columns
    totals: Columns


def _gears(fleet: Fleet, options: Collection[Measure]) -> list[float]:
    """Without today's, where that has a row of its own."""
    gears = fleet.menu.gears.tolist()
    stride = math.ceil(len(gears) / _MOST_MESHES) if fleet.is_mix else 2 if len(gears) > _MOST_GEARS else 1
    shown = {*gears[::stride], gears[-1], *(option.gear for option in options if option.gear is not None)}
    return sorted(shown - {fleet.menu.current_gear} if fleet.gear_is_known else shown)


def _row(box: BoxModel, request: Request) -> Columns:
    return run_request(box.fleet, request, box)


def risk_map(runner: Runner, fleet: Fleet, options: Collection[Measure], efforts: Floats | None = None) -> RiskMap:
    """Its axes pass through every option."""
    menu, gears = fleet.menu, _gears(fleet, options)
    if efforts is None:
        efforts = np.unique([*menu.grid, *map(menu.effort_of, options)])
    rows, today_row = [Measure({GEAR: gear}) for gear in gears], None
    if menu.current_gear is not None:
        today_row = bisect.bisect(gears, menu.current_gear)
        gears.insert(today_row, menu.current_gear)
        rows.insert(today_row, TODAY)
    figures = figures_of(fleet, in_detail=False)
    requests = [Request(Sweep(row, efforts), figures, in_detail=False) for row in rows]
    with runner.during(part=0, parts=2):
        box = box_model(runner, Stage.RISK_MAP, fleet, efforts, _gears(fleet, options))
    with runner.during(part=1, parts=2):
        found = list(runner.map(Stage.RISK_MAP, _row, box, requests))
    layers = {name: np.array([row[name] for row in found]) for name in found[0]}
    return RiskMap(efforts, gears, today_row, {name: layers[name] for name in figures}, totals_of(layers))


def map_through(runner: Runner, fleet: Fleet, options: Collection[Assessed]) -> RiskMap:
    """With the options' own scores in their places, so that the sliders agree with the table."""
    found = risk_map(runner, fleet, [option.measure for option in options])
    by_gear = {gear: row for row, gear in enumerate(found.gears) if row != found.today_row}
    for option in sorted(options, key=lambda option: option.measure.is_today):  # today's has the last word
        gear, scores = option.measure.gear, option.scores
        row = found.today_row if gear is None else by_gear[gear]
        column = np.searchsorted(found.efforts, fleet.menu.effort_of(option.measure))
        for name, layer in found.species.items():
            layer[row, :, column] = [numbers[name] for numbers in scores.species]
        for name, layer in found.totals.items():
            layer[row, column] = scores.totals[name]
    return found

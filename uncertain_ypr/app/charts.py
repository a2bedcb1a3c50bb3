"""The preview's small charts. The page draws them as SVG, which takes a hundredth of matplotlib's time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from uncertain_ypr.biology.selection import knife_edge
from uncertain_ypr.inputs.lengths.frequencies import LengthSample
from uncertain_ypr.models.curves.compiled import CompiledCurves
from uncertain_ypr.models.model import require_finite
from uncertain_ypr.models.parameters.search import ends
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.pipeline.plan import Plan
from uncertain_ypr.sampling.designs import unit_points
from uncertain_ypr.support.arrays import Floats

WIDTH, HEIGHT = 250, 120  # of the plotting area
_DRAWS, _POINTS = 64, 49
_MOST_BARS = 60
_GROWTH_TIMES = 4  # growth is drawn for this many times 1/K, which is to 98% of Linf


def _ticks(top: float) -> list[float]:
    unit = 10.0 ** math.floor(math.log10(top / 4))
    step = min(unit * m for m in (1, 2, 5, 10) if 4.5 * unit * m >= top)
    return [float(f"{step * i:.10g}") for i in range(int(top / step + 1e-9) + 1)]


@dataclass
class Chart:
    """Both axes start at zero. Each of ``series`` has the central curve, then a row for each draw."""

    title: str
    x_label: str
    x: Floats
    series: dict[str, Floats]
    today: float | None = None
    sample: Floats | None = None  # the lengths of the catch, as a share of the commonest
    _ends: dict[str, Floats] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._ends = {name: np.quantile(rows[1:], [0.05, 0.95], axis=0) for name, rows in self.series.items()}
        self.top = 1.04 * max(max(rows[0].max(), self._ends[name].max()) for name, rows in self.series.items()) or 1.0

    def at_x(self, x: float) -> float:
        return round(float(WIDTH * x / self.x[-1]), 1)

    def at_y(self, y: float) -> float:
        return round(float(HEIGHT * (1 - y / self.top)), 1)

    def _points(self, x: Floats, y: Floats) -> str:
        return " ".join(f"{self.at_x(a)},{self.at_y(b)}" for a, b in zip(x, y, strict=True))

    def line(self, name: str) -> str:
        return self._points(self.x, self.series[name][0])

    def band(self, name: str) -> str:
        low, high = self._ends[name]
        return self._points(np.append(self.x, self.x[::-1]), np.append(low, high[::-1]))

    def sample_area(self) -> str:
        return "" if self.sample is None else self._points(np.r_[0, self.x, self.x[-1]], np.r_[0, self.sample, 0])

    @property
    def ticks(self) -> tuple[list[float], list[float]]:
        return _ticks(float(self.x[-1])), _ticks(float(self.top))


@dataclass
class Histogram:
    """The lengths as they were read, with Linf, so that a wrong column, year or unit is plain to see."""

    sample: LengthSample
    Linf: float
    unit: str
    width, height = 360, 60

    @property
    def end(self) -> float:
        return 1.05 * max(self.Linf, self._bars[-1][1])

    @property
    def _bars(self) -> list[tuple[float, float, float]]:
        bars = self.sample.histogram(_MOST_BARS)
        usual = max((high - low for low, high, _ in bars[:-1]), default=0.05 * self.Linf)
        return [(low, min(high, low + usual), count) for low, high, count in bars]

    def at_x(self, length: float) -> float:
        return round(self.width * length / self.end, 1)

    @property
    def rectangles(self) -> list[tuple[float, float, float]]:
        """The left edge, width and height of each bar."""
        tallest = max(count / (high - low) for low, high, count in self._bars)
        return [
            (self.at_x(low), self.at_x(high - low), round(self.height * count / (high - low) / tallest, 1))
            for low, high, count in self._bars
        ]

    @property
    def ticks(self) -> list[float]:
        return _ticks(self.end)


def _ogives(stock: Stock, lengths: Floats, has_maturity: bool) -> Iterator[tuple[str, Floats]]:
    """Yield the name of each curve of selection or maturity, and its shares by draw and length."""
    relative = lengths[:, None] / stock.p.get("Linf", np.ones(stock.n))
    ages = np.array([stock.age(row) for row in relative])
    for own in stock.gears:
        yield own.setup.name, own.curve(own.current_gear).at(relative).T
    if stock.setup.has_gear and not stock.gears:
        gear = stock.current_gear
        if stock.setup.smooth_gear:
            yield "Caught by the gear", stock.curve(gear).at(relative).T
        else:
            caught = knife_edge(ages if stock.gear_name == "tc" else relative, gear)
            yield "Caught by the gear", caught.T if stock.setup.has_lever else np.ones(ages.T.shape)
    if has_maturity:
        yield "Mature", stock.mature(ages, relative).T


def charts(plan: Plan) -> Iterator[Chart]:
    job, units, steps = plan.job, plan.study.units, np.linspace(0, 1, _POINTS)
    drawn = job.inputs.values(unit_points("sobol", job.inputs.dimensions, _DRAWS, 0, "preview"), _DRAWS)
    values = {name: np.append(x, drawn[name]) for name, x in job.inputs.at({}, 1).items()}
    stock, setup = job.model.screen(values, job.needs_spr)[0], job.model.setup
    stock = stock if stock.n > 1 else stock.take([0, 0])
    p, curves = stock.first(), job.model.curves(stock)
    if setup.has_growth and isinstance(curves, CompiledCurves):
        Linf, unit = stock.p.get("Linf", np.ones(stock.n)), units.length if setup.has_length else "over Linf"
        ages = steps * min(p["tmax"], max(p["t0"], 0) + _GROWTH_TIMES / p["K"])
        grown = {"Length": np.column_stack([Linf * stock.length(age) for age in ages])}
        yield Chart(
            f"Growth: length ({unit})", "Age (in units of 1/K)" if setup.relative_time else "Age (years)", ages, grown
        )
        lengths, shares = steps * 1.1 * Linf[0], None
        if job.model.fitter and not setup.gears:
            shares = np.gradient(job.model.fitter.samples[""].share_below(lengths))
        if ogives := dict(_ogives(stock, lengths, job.model.has_spr)):
            sample = None if shares is None else shares / (shares.max() or 1)
            yield Chart("Gear and maturity: share of fish", f"Length ({unit})", lengths, ogives, sample=sample)
    if setup.has_gear:
        today = float(job.box.from_F(stock.p["F"][:, None], stock)[0, 0]) if "F" in p else None
        top = ends(job.box.effort)[1]
        if today:  # far enough to show the shape around today, within the search
            reach = max(3 * today, 2 * (job.model.typical_M or 0))
            top = max(min(top, reach), today)
        efforts = steps**1.5 * top
        ypr = require_finite("ypr", curves.ypr_by_gear(job.box.to_F(efforts, stock), stock.current_gear), stock)
        yields = {gear.name: ypr[..., i] for i, gear in enumerate(setup.gears)} or {"Yield": ypr[..., 0]}
        label = "Exploitation rate" if job.box.effort_name == "E" else "Fishing mortality (per year)"
        weight = "over Winf" if setup.relative_yield else units.weight
        yield Chart(f"Yield per recruit ({weight}) with today's gear", label, efforts, yields, today)

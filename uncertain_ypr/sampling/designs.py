"""Points in the unit cube: grids, Latin hypercubes, Sobol sequences and random samples."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.stats import qmc

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.schema import MAX_DRAWS, Sampling
from uncertain_ypr.support.arrays import Columns, Floats

from . import messages
from .inputs import Inputs
from .length_factors import DEPARTURES
from .seeds import generator

DEFAULT_DRAWS = 10_000
DEFAULT_LEVELS = 21
_FEWEST_LEVELS_FOR_TAILS = 10
_MOST_PROBED_LEVELS = MAX_DRAWS // 10
_SOBOL_BITS = 30


def power_of_two(n: int) -> int:
    """The least one that is at least n."""
    return 1 << (n - 1).bit_length()


def sobol_matrix(n: int, dimensions: int, rng: np.random.Generator) -> Floats:
    """Scrambled Sobol points, moved to the middle of their finest cell so that none is 0."""
    points: Floats = qmc.Sobol(dimensions, bits=_SOBOL_BITS, rng=rng).random(n)
    points += 0.5 / 2**_SOBOL_BITS
    return points


def unit_points(method: str, dimensions: Sequence[str], n: int, seed: int, purpose: str) -> Columns:
    """A column of ``n`` probabilities for each dimension."""
    if method == "sobol" and dimensions:
        return dict(zip(dimensions, sobol_matrix(n, len(dimensions), generator(seed, purpose)).T, strict=True))
    streams = {name: generator(seed, purpose, name) for name in dimensions}
    if method == "lhs":
        return {name: qmc.LatinHypercube(1, rng=rng).random(n)[:, 0] for name, rng in streams.items()}
    return {name: rng.random(n) for name, rng in streams.items()}


@dataclass
class Design:
    """A study's draws. A grid has ``axes``; the other dimensions are sampled when first asked for."""

    method: str
    n: int
    seed: int
    levels: int | None = None
    axes: dict[str, Floats] = field(default_factory=dict)
    sampled: list[str] = field(default_factory=list)
    extra: list[str] = field(default_factory=list)  # any other dimensions, such as those that only scenarios have
    notices: list[Notice] = field(default_factory=list)
    _points: Columns | None = None

    def points(self, start: int, stop: int, stride: int = 1) -> Columns:
        if self._points is None:
            self._points = unit_points(self.method, self.sampled, self.n, self.seed, "draws")
            self._points |= unit_points("lhs", self.extra, self.n, self.seed, "scenarios")
        points = {name: column[start:stop:stride] for name, column in self._points.items()}
        if self.axes:
            cells = np.unravel_index(np.arange(start, stop, stride), [axis.size for axis in self.axes.values()])
            points |= {name: axis[i] for (name, axis), i in zip(self.axes.items(), cells, strict=True)}
        return points

    def release(self) -> None:
        """Free the points. They are made again if needed."""
        self._points = None


def _levels(sampling: Sampling, n_dimensions: int) -> int:
    """Those that were asked for, or else as many as the number of draws allows."""
    if sampling.levels is not None:
        return sampling.levels
    levels: int = max(2, math.floor((sampling.n or DEFAULT_DRAWS) ** (1 / n_dimensions) + 1e-9))
    return levels if sampling.n else min(levels, DEFAULT_LEVELS)


def _axis_size(inputs: Inputs, dimension: str, levels: int) -> int:
    """Some axes have a length of their own. Probing with fewer levels finds them without building a huge one."""
    probe = min(levels, _MOST_PROBED_LEVELS)
    size = inputs.grid(dimension, probe).size
    return levels if size == probe else size


def _grid(inputs: Inputs, sampling: Sampling) -> Design:
    """The departures of a sample of lengths have no natural levels, and are sampled beside the grid."""
    dimensions = [name for name in inputs.dimensions if name not in DEPARTURES]
    levels = _levels(sampling, len(dimensions))
    n = math.prod(_axis_size(inputs, name, levels) for name in dimensions)
    if n > MAX_DRAWS:
        raise StudyError(messages.grid_too_large("sampling.levels", levels, len(dimensions), n, MAX_DRAWS))
    design = Design("grid", n, sampling.seed, levels, {name: inputs.grid(name, levels) for name in dimensions})
    if sampling.n and sampling.n != n:
        design.notices.append(messages.grid_of_other_size(levels, n, sampling.n))
    leaves_out_tails = any(axis[0] > 0 and axis.size == levels for axis in design.axes.values())
    if leaves_out_tails and levels < _FEWEST_LEVELS_FOR_TAILS:
        design.notices.append(messages.coarse_grid(levels))
    return design


def main_design(inputs: Inputs, sampling: Sampling, extra: Sequence[str] = ()) -> Design:
    """The design that ``[sampling]`` asks for, or one point if nothing is uncertain."""
    if not inputs.dimensions and not extra:
        return Design(sampling.method, 1, sampling.seed)
    if sampling.method == "grid" and inputs.dimensions:
        design = _grid(inputs, sampling)
    else:
        asked = sampling.n or DEFAULT_DRAWS
        n = power_of_two(asked) if sampling.method == "sobol" else asked
        if n > MAX_DRAWS:
            raise StudyError(messages.sobol_sample_too_large("sampling.n", n))
        design = Design(sampling.method, n, sampling.seed, sampled=inputs.dimensions)
        if n != asked:
            design.notices.append(messages.sobol_sample_rounded_up(asked, n))
        if sampling.levels:
            design.notices.append(messages.levels_ignored(sampling.method, n))
    design.extra = [name for name in (*inputs.dimensions, *extra) if name not in (*design.axes, *design.sampled)]
    return design

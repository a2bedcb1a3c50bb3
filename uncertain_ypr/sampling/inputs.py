"""All of a study's parameters, as a function of points in the unit cube.

Each dimension of the cube is independent of the others. Dependence comes in afterwards, so a
*factor*, which is a set of dimensions, can be varied on its own in a sensitivity analysis.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from uncertain_ypr.errors import Fault, Notice, StudyError
from uncertain_ypr.inputs.schema import StudyFile, context_of, origin_of
from uncertain_ypr.inputs.sources.source import Drawn, Source
from uncertain_ypr.support.arrays import Columns, Floats
from uncertain_ypr.support.probability import midpoints

from .correlation import Copula, copulas
from .distributions import Choices, Marginal, marginal
from .estimates import Estimate
from .length_factors import FACTORS, length_factors


@dataclass(frozen=True)
class Factor:
    """An independent source of uncertainty, and the parameters that measuring it would settle."""

    name: str
    dimensions: list[str]
    parameters: list[str]


def _load(study: StudyFile, source: Source, notices: list[Notice]) -> Drawn:
    """Read a source once, however many scenarios use it."""

    def quantiles(name: str) -> Callable[[Floats], Floats]:
        return marginal(name, study.parameters[name], study.term(name).domain, notices).quantile

    tables, key = origin_of(study).tables, f"{source.key} {source.model_dump_json()}"
    if key not in tables:
        tables[key] = source.load(context_of(study, quantiles))
    loaded: Drawn = tables[key]
    return loaded


def load_sources(study: StudyFile, notices: list[Notice]) -> list[Drawn]:
    """The faults of all are raised together."""
    sources, faults = [], list[Fault]()
    for source in study.sources:
        try:
            sources.append(_load(study, source, notices))
        except StudyError as error:
            faults += error.faults
            continue
        notices += sources[-1].notices
    if faults:
        raise StudyError(*faults)
    return sources


class Inputs:
    """A scenario passes its ``base``, so that what it leaves alone has the same value in every draw."""

    def __init__(self, study: StudyFile, base: "Inputs | None" = None) -> None:
        self.names = study.given
        self.has_lengths, self._study = bool(study.all_lengths), study
        self.notices: list[Notice] = []
        self.fixed: dict[str, float] = {}
        self.marginals: dict[str, Marginal] = {}
        self.estimates: dict[str, Estimate] = {}
        self.sources: list[Drawn] = list(base.sources) if base else []
        self.copulas: list[Copula] = list(base.copulas) if base else []
        faults: list[Fault] = []
        self._add_parameters(study, faults)
        if base is None:
            self._add_sources(study, faults)
            self._add_copulas(study, faults)
        if faults:
            raise StudyError(*faults)
        self.from_tables = set(study.from_sources)
        self._stated = {name: p.value for name, p in study.all_parameters.items() if p.value is not None}
        centre = self.at({}, 1)
        self.centre = {name: float(centre[name][0]) for name in self.names}

    def _add_parameters(self, study: StudyFile, faults: list[Fault]) -> None:
        for name, parameter in study.all_parameters.items():
            if parameter.estimator:
                self.estimates[name] = Estimate(name, parameter, study.units.length)
            elif parameter.is_fixed:
                self.fixed[name] = parameter.value or 0.0
            else:
                try:
                    found = marginal(name, parameter, study.term(name).domain, self.notices)
                except StudyError as error:
                    faults += error.faults
                    continue
                is_one_value = isinstance(found, Choices) and np.ptp(found.values) == 0
                if is_one_value and not any(name in item.between for item in study.correlations):
                    self.fixed[name] = found.median()
                else:
                    self.marginals[name] = found
        # The limit of Lm50's scatter depends on t0.
        self.estimates = dict(sorted(self.estimates.items(), key=lambda item: item[0] == "Lm50"))

    def _add_sources(self, study: StudyFile, faults: list[Fault]) -> None:
        try:
            self.sources = load_sources(study, self.notices)
        except StudyError as error:
            faults += error.faults

    def _add_copulas(self, study: StudyFile, faults: list[Fault]) -> None:
        try:
            self.copulas = copulas(study)
        except StudyError as error:
            faults += error.faults

    @property
    def factors(self) -> list[Factor]:
        group_of = {name: copula.names for copula in self.copulas for name in copula.names}
        found = {}
        for name in self.names:
            if name in self.marginals:
                members = group_of.get(name, [name])
                found["+".join(members)] = (members, members)
            elif estimate := self.estimates.get(name):
                found |= {key: ([key], [key]) for key in (estimate.choice, estimate.scatter) if key}
        for source in self.sources:
            if source.dimensions:
                found[source.factor] = ([f"table:{name}" for name in source.dimensions], source.varying)
        for name in length_factors(self._study, self.centre):
            found[name] = ([FACTORS[name]], [FACTORS[name]])
        return [Factor(name, *parts) for name, parts in found.items()]

    @property
    def dimensions(self) -> list[str]:
        return [name for factor in self.factors for name in factor.dimensions]

    @property
    def varying(self) -> list[str]:
        """The parameters with an uncertainty of their own, in the study's order."""
        own = {name for source in self.sources for name in source.varying} & self.from_tables
        own |= {name for name, estimate in self.estimates.items() if estimate.scatter or estimate.choice}
        return [name for name in self.names if name in own or name in self.marginals]

    def grid(self, dimension: str, levels: int) -> Floats:
        """The points of one dimension in a full grid."""
        axes: dict[str, Callable[[int], Floats]] = {name: found.grid for name, found in self.marginals.items()}
        axes |= {name: midpoints for copula in self.copulas for name in copula.names}
        axes |= {e.choice: e.choices.grid for e in self.estimates.values() if e.choice}
        axes |= {f"table:{name}": source.grid for source in self.sources for name in source.dimensions}
        return axes.get(dimension, midpoints)(levels)

    def _still_from_tables(self, values: Columns) -> Columns:
        """Without the parameters that a scenario replaces."""
        return {name: column for name, column in values.items() if name in self.from_tables}

    def values(self, u: Columns, n: int) -> Columns:
        """Every parameter at ``n`` points of the unit cube."""
        u = u | {name: column for copula in self.copulas for name, column in copula.correlate(u).items()}
        values: Columns = {}
        drawn = [source.values([u[f"table:{name}"] for name in source.dimensions], n) for source in self.sources]
        for own in drawn:
            values |= self._still_from_tables(own)
        values |= {name: np.full(n, value) for name, value in self.fixed.items()}
        values |= {name: found.quantile(u[name]) for name, found in self.marginals.items()}
        for source, own in zip(self.sources, drawn, strict=True):
            values |= self._still_from_tables(source.following(own, values))
        for name, estimate in self.estimates.items():
            choice, scatter = (u[key] if key else np.full(n, 0.5) for key in (estimate.choice, estimate.scatter))
            values[name] = estimate.draw(values, choice, scatter)
        ordered = {name: values[name] for name in self.names}
        if self.has_lengths:
            ordered |= {column: u[column] for column in FACTORS.values() if column in u}
        return ordered

    def at(self, multipliers: Columns, n: int) -> Columns:
        """The central parameters, some of them multiplied. Estimates follow their inputs."""
        drawn = {name: np.full(n, value) for source in self.sources for name, value in source.centre.items()}
        typed = self.fixed | {name: found.median() for name, found in self.marginals.items()} | self._stated
        centre = self._still_from_tables(drawn) | {name: np.full(n, value) for name, value in typed.items()}
        for source in self.sources:
            centre |= self._still_from_tables(source.following(drawn, centre))
        values = {name: column * multipliers.get(name, 1) for name, column in centre.items()}
        for name, estimate in self.estimates.items():
            values[name] = estimate.median(values) * multipliers.get(name, 1)
        ordered = {name: values[name] for name in self.names}
        if self.has_lengths:
            ordered[FACTORS["lengths"]] = np.full(n, np.nan)
        return ordered

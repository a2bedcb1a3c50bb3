"""Parameters that are estimated from others, draw by draw."""

import math

import numpy as np
from scipy import optimize, special

from uncertain_ypr.biology.growth import left_to_grow
from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.glossary import CENTIMETRES
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.support.arrays import Columns, Floats

from .distributions import Choices

_SMALLEST, _LARGEST = 1e-12, 1e12  # between these, the median of a mixture is sought


class Estimate:
    """One estimator or a mixture of them, each with lognormal scatter about its formula."""

    def __init__(self, name: str, parameter: Parameter, length_unit: str) -> None:
        self.name, self.parameter = name, parameter
        self.keys = parameter.estimator or []
        self.centimetres = CENTIMETRES[length_unit]
        self.choices = Choices(range(len(self.keys)), parameter.weights)
        published = [ESTIMATORS[name][key].sdlog for key in self.keys]
        self.sdlogs = np.array(published if parameter.sdlog is None else [parameter.sdlog] * len(self.keys), float)
        self.scatter = f"{name}_scatter" if self.sdlogs.any() else None
        self.choice = f"{name}_estimator" if self.choices.values.size > 1 else None

    @property
    def inputs(self) -> set[str]:
        return {name for key in self.keys for name in ESTIMATORS[self.name][key].inputs}

    def _formulas(self, values: Columns) -> Floats:
        """Each estimator's value for each draw, in the study's units."""
        rows = []
        for key in self.keys:
            estimator = ESTIMATORS[self.name][key]
            arguments = [values[name] * (self.centimetres if name == "Linf" else 1) for name in estimator.inputs]
            rows.append(estimator.formula(*arguments) / (self.centimetres if self.name == "Lm50" else 1))
        return np.array(rows)

    def _limits(self, values: Columns) -> tuple[Floats, Floats]:
        """The limits of the estimate's size. Maturity is cut where the fish stop growing or die out."""
        low, high = self.parameter.low, self.parameter.high
        if self.name == "t0":
            low, high = -high, -low
        top = np.asarray(high)
        if self.name == "Lm50":
            reached = values.get("Lmax", values["Linf"])
            if "tmax" in values and "K" in values:
                grown = values["tmax"] - values.get("t0", 0) - values.get("amplitude", 0) / math.pi
                reached = values["Linf"] - (values["Linf"] - values.get("L0", 0)) * left_to_grow(grown, values["K"])
            top = np.minimum(top, reached)
        return np.asarray(max(low, 0.0)), top

    def draw(self, values: Columns, u_choice: Floats, u_scatter: Floats) -> Floats:
        """NaN marks a draw for which the formula has no value within the limits."""
        with np.errstate(all="ignore"):
            chosen = self.choices.quantile(u_choice).astype(int)
            formula, sdlog = self._formulas(values)[chosen, np.arange(chosen.size)], self.sdlogs[chosen]
            start, stop = (special.ndtr(np.log(limit / abs(formula)) / sdlog) for limit in self._limits(values))
            scattered = formula * np.exp(sdlog * special.ndtri(start + u_scatter * (stop - start)))
            within = (self.parameter.low <= formula) & (formula <= self.parameter.high)
            with_scatter = np.where(stop > start, scattered, np.nan)
            without_scatter = np.where(within, formula, np.nan)
            return np.where(sdlog > 0, with_scatter, without_scatter)

    def median(self, values: Columns) -> Floats:
        """The median over estimators and scatter, for each row of the inputs."""
        half = np.full(next(iter(values.values())).size, 0.5)
        if self.choice is None:
            return self.draw(values, half, half)
        rows = [{name: column[i : i + 1] for name, column in values.items()} for i in range(half.size)]
        return np.array([self._mixture_median(row) for row in rows])

    def _mixture_median(self, row: Columns) -> float:
        kept = self.choices.values.astype(int)
        weights = np.diff(self.choices.cumulative, prepend=0)
        with np.errstate(all="ignore"):
            formulas = self._formulas(row)[kept, 0]
            if not (formulas > 0).all():
                return math.nan
            if self.scatter is None:
                return Choices(formulas, weights).median()

            def below(x: float) -> Floats:
                return np.asarray(special.ndtr(np.log(x / formulas) / self.sdlogs[kept]))

            low, high = max(self.parameter.low, _SMALLEST), min(self.parameter.high, _LARGEST)
            start, mass = below(low), below(high) - below(low)
            if not mass.all():
                return math.nan

            def excess_over_half(x: float) -> float:
                return float(weights @ ((below(x) - start) / mass) - 0.5)

            return float(optimize.brentq(excess_over_half, low, high, maxiter=500))

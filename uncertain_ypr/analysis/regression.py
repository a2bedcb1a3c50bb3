"""Haputhantri's (2006) regressions: an output on the inputs and their products."""

import itertools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, special
from statsmodels.regression.linear_model import OLS

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.tables.workbook import column_letter
from uncertain_ypr.summary.sensitivity import Coefficient, Equation, Fit, Regression
from uncertain_ypr.support.arrays import Columns, Floats

from . import messages
from .statistics import describe, unexplainable

INTERCEPT = "Intercept"
MAX_FITTED = 50_000
MAX_TERMS = 200
_ALIASED = 1e-10  # a term with less than this share of its size left by the earlier ones adds nothing
_LEAST_RESIDUAL = 1e-20  # of the output's sum of squares
_LEAST_INTERCEPT = 1e-12  # of the output's largest value
Term = tuple[str, ...]


def _label(term: Term) -> str:
    return ":".join(term) or INTERCEPT


def _products(inputs: Columns, terms: list[Term], n: int) -> Floats:
    matrix = np.ones((n, len(terms)), order="F")
    for j, term in enumerate(terms):
        for name in term:
            matrix[:, j] *= inputs[name]
    return matrix


def _spreadsheet(coefficients: Mapping[Term, float], cells: Mapping[str, str]) -> str:
    parts = (f"{value:+.12g}" + "".join(f"*{cells[name]}" for name in term) for term, value in coefficients.items())
    return "".join(parts).lstrip("+")


class Regressor:
    """The terms for one set of draws, shared by all outputs."""

    def __init__(self, inputs: Columns, order: int, alpha: float) -> None:
        self.inputs, self.alpha = inputs, alpha
        self.n = next(iter(inputs.values())).size
        self.order = self.asked_order = min(order, len(inputs))
        while self.order > 1 and self._count(self.order) > min(MAX_TERMS, self.n // 2):
            self.order -= 1
        terms = [term for k in range(self.order + 1) for term in itertools.combinations(inputs, k)]
        self.can_fit = self.n > len(terms)
        if not self.can_fit:
            return
        matrix = _products(inputs, terms, self.n)
        scale = np.linalg.norm(matrix, axis=0)
        matrix /= np.where(scale > 0, scale, 1)
        # A term that earlier ones determine has no coefficient of its own.
        independent = np.abs(np.diag(np.linalg.qr(matrix, mode="r"))) > _ALIASED
        self.aliased = [_label(term) for term, keep in zip(terms, independent, strict=True) if not keep]
        self.terms = list(itertools.compress(terms, independent))
        self._matrix, self._scale = matrix[:, independent], scale[independent]
        self._q, self._r = np.linalg.qr(self._matrix)

    def _count(self, order: int) -> int:
        return sum(math.comb(len(self.inputs), k) for k in range(order + 1))

    def _fit(self, projected: Floats, residual: float, keep: list[int]) -> Any:
        """Fit by statsmodels on the QR-compressed problem, whose sums of squares are those of all the draws."""
        design = np.vstack([self._r[:, keep], np.zeros(len(keep))])
        model = OLS(np.append(projected, math.sqrt(residual)), design, hasconst=True)
        model.df_model, model.df_resid = len(keep) - 1, self.n - len(keep)
        return model.fit()

    def _eliminate(self, projected: Floats, residual: float, floor: float) -> list[int]:
        """Drop the least significant term and refit, until every term but the intercept is significant."""
        keep = list(range(len(self.terms)))
        while len(keep) > 1:
            q, r = np.linalg.qr(self._r[:, keep])
            inverse = linalg.solve_triangular(r, np.eye(len(keep)))
            coefficients = inverse @ (q.T @ projected)
            unexplained = residual + float(np.sum((projected - self._r[:, keep] @ coefficients) ** 2))
            freedom = self.n - len(keep)
            t = abs(coefficients) / np.linalg.norm(inverse, axis=1) / math.sqrt(max(unexplained, floor) / freedom)
            weakest = 1 + int(np.argmin(t[1:]))
            if 2 * special.stdtr(freedom, -t[weakest]) <= self.alpha:
                break
            del keep[weakest]
        return keep

    def _table(self, projected: Floats, residual: float, total: float, keep: list[int]) -> Fit:
        fit = self._fit(projected, residual, keep)
        unexplained, df_model, df_resid = float(fit.ssr), len(keep) - 1, self.n - len(keep)
        explained = max(total - unexplained, 0.0)
        F = explained / df_model / (unexplained / df_resid) if df_model and unexplained else None
        with np.errstate(all="ignore"):  # an exact fit has no p-values, and they are stored as null
            rows = zip(keep, fit.params, fit.bse, fit.pvalues, strict=True)
        terms = {
            _label(self.terms[j]): Coefficient(estimate=b / self._scale[j], se=se / self._scale[j], p=p)
            for j, b, se, p in rows
        }
        return Fit(
            r2=explained / total, ss_regression=explained, ss_residual=unexplained, df_regression=df_model,
            df_residual=df_resid, F=F, p=None if F is None else special.fdtrc(df_model, df_resid, F), terms=terms,
        )  # fmt: skip

    @staticmethod
    def _errors(coefficients: dict[Term, float], ranges: dict[str, list[float]], inputs: Columns, y: Floats) -> Floats:
        """The equation's errors on other draws within its range."""
        inside = np.isfinite(y)
        for name, (low, high) in ranges.items():
            inside &= (low <= inputs[name]) & (inputs[name] <= high)
        predicted = _products(inputs, list(coefficients), y.size) @ np.array(list(coefficients.values()))
        return np.asarray(abs(predicted - y)[inside])

    def explain(self, values: Floats, check: tuple[Columns, Floats] | None = None) -> Regression:
        """The full fit and the reduced equation. ``check`` has inputs and values that were not fitted."""
        if not self.can_fit:
            return Regression(status="not_converged", reason=f"{self.n} draws are too few to fit")
        projected = self._q.T @ values
        residual = float(np.sum((values - self._q @ projected) ** 2))
        total = float(np.sum((values - values.mean()) ** 2))
        # Where the fit is exact, round-off would otherwise make any term look significant.
        keep = self._eliminate(projected, residual, floor=_LEAST_RESIDUAL * float(values @ values))
        reduced = self._table(projected, residual, total, keep)
        coefficients = {self.terms[j]: reduced.terms[_label(self.terms[j])].estimate for j in keep}
        if len(keep) > 1 and abs(coefficients[()]) < _LEAST_INTERCEPT * abs(values).max():
            del coefficients[()]  # an intercept of round-off
        used = [name for name in self.inputs if any(name in term for term in coefficients)]
        cells = {name: f"{column_letter(i)}2" for i, name in enumerate(used)}
        ranges = {name: [float(column.min()), float(column.max())] for name, column in self.inputs.items()}
        errors = self._errors(coefficients, ranges, *check) if check else np.empty(0)
        equation = Equation(
            **reduced.given(), equation=_spreadsheet(coefficients, {name: name for name in used}),
            spreadsheet="=" + _spreadsheet(coefficients, cells), cells=cells, valid_range=ranges,
            max_error=errors.max() if errors.size else None, n_checked=errors.size,
        )  # fmt: skip
        full = self._table(projected, residual, total, list(range(len(self.terms)))).given()
        return Regression(status="ok", n=self.n, order=self.order, aliased=self.aliased, reduced=equation, **full)


def regress(
    inputs: Mapping[str, ArrayLike], output: ArrayLike, *, order: int = 3, alpha: float = 0.01
) -> dict[str, Any]:
    """Regress an output on named inputs and their products of up to ``order``.

    Returns what ``summary["regression"]`` holds for one output. The reduced equation keeps the
    terms with a p-value of at most ``alpha``, refitted.
    """
    columns = {name: np.asarray(inputs[name], dtype=float) for name in inputs}
    values = np.asarray(output, dtype=float)
    if not columns or values.ndim != 1 or not values.size or any(x.shape != values.shape for x in columns.values()):
        raise StudyError(messages.regression_shapes_differ())
    if not all(np.isfinite(x).all() for x in (values, *columns.values())):
        raise StudyError(messages.regression_values_not_finite())
    if order < 1 or not 0 < alpha < 1:
        raise StudyError(messages.regression_settings_impossible(order, alpha))
    return (unexplainable(describe(values)) or Regressor(columns, order, alpha).explain(values)).to_json()

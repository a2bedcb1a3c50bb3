"""A study's model, from given parameters to outputs."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Columns, Floats, Indices, take
from ..errors import RunError
from ..study.model_options import DEFAULTS, ModelOptions
from ..study.outputs import NEEDS, output
from ..study.study import Study, traits_of
from .age_table import load_age_table
from .compiled import CompiledCurves
from .constraints import Constraint, constraints
from .curves import Curves
from .generic import UserCurves
from .outputs import MAY_BE_UNDEFINED, compute_outputs
from .search import Box
from .stock import Stock, never_matures, resolve

EXCLUDED = "_excluded"  # 0 for a possible draw, or else the place of its reason, counted from 1


def filled_options(study: Study) -> ModelOptions:
    """The model's options, with the defaults written out."""
    options = study.model.model_dump(exclude_none=True)
    if study.model.name in ("cohort", "thompson_bell"):
        options["selectivity"] = traits_of(study).selectivity
    return ModelOptions.model_validate(DEFAULTS.get(study.model.name, {}) | options)


class Model:
    """``centre`` holds the central parameters. They decide which outputs there can be."""

    def __init__(self, study: Study, centre: dict[str, float]) -> None:
        self.ages = load_age_table(study) if study.model.name == "age_table" else None
        self.traits = traits = traits_of(study.model_copy(update={"model": filled_options(study)}))
        self.centre = resolve(traits, {name: np.array([value]) for name, value in centre.items()})
        self.never_matures = bool(never_matures(self.centre)[0])
        mature = self.ages.has_maturity if self.ages else traits.has("Lm50") or not traits.needs_maturity
        self.has_spr = traits.supports_spr and mature and not self.never_matures

    @property
    def typical_M(self) -> float | None:
        """The central M, or its mean over the selected ages."""
        M = self.centre.p.get("M", np.ones(1))[0] * self.centre.p.get("M_multiplier", np.ones(1))[0]
        if self.ages:
            return float(M * np.average(self.ages.rows[3], weights=self.ages.rows[1]) / self.ages.step)
        return float(M) if "M" in self.centre.p else None

    @property
    def chunk_size(self) -> int:
        """Draws that take a few hundredths of a second, or more where one draw is slow."""
        options = self.traits.study.model
        if options.steps_per_year or options.season or self.traits.seasonal_growth:
            return 128
        return 8192 if self.traits.name in ("beverton_holt", "relative") else 1024

    def lacks(self, name: str) -> str | None:
        """What an output needs that the study does not have."""
        traits = self.traits
        has = {
            "years": not traits.relative_time,
            "lever": traits.has_lever,
            "growth": traits.has_growth,
            "length": traits.has_length,
            "gear": traits.has_gear,
            "F": traits.has("F"),
            "M": "M" in self.centre.p,
            "spr": self.has_spr,
            "catch": traits.plugin is None and traits.name != "pauly_soriano",
        }
        return next((NEEDS[need] for need in output(name).needs.split() if not has[need]), None)

    def constraints(self, needs_spr: bool) -> list[Constraint]:
        """What a draw must satisfy, in the order of the codes."""
        return constraints(self.centre, needs_spr)

    def reasons(self, needs_spr: bool) -> list[str]:
        """Why a draw can be impossible, in the order of the codes."""
        return [constraint.reason for constraint in self.constraints(needs_spr)]

    def screen(self, values: Columns, needs_spr: bool) -> tuple[Stock, Indices]:
        """The possible draws, and each draw's code."""
        stock = resolve(self.traits, values)
        codes = np.zeros(stock.n, dtype=np.int64)
        for code, constraint in enumerate(constraints(stock, needs_spr), 1):
            codes[constraint.broken & (codes == 0)] = code
        return stock.take(codes == 0) if codes.any() else stock, codes

    def curves(self, stock: Stock) -> Curves:
        plugin = self.traits.plugin
        return UserCurves(stock, plugin) if plugin else CompiledCurves(stock, self.ages)

    def evaluate(self, values: Columns, box: Box, names: Sequence[str], needs_spr: bool) -> Columns:
        """The outputs and ``EXCLUDED``. An impossible draw keeps its row, with NaN for each output."""
        stock, codes = self.screen(values, needs_spr)
        found = compute_outputs(self.curves(stock if stock.n else self.centre), box, names)
        if not stock.n:
            found = take(found, slice(0))
        for name in names:
            if name not in MAY_BE_UNDEFINED:
                require_finite(name, found[name], stock)
        if stock.n < codes.size:
            for name, column in found.items():
                found[name] = np.full(codes.size, False if column.dtype == bool else np.nan)
                found[name][codes == 0] = column
        return found | {EXCLUDED: codes.astype(np.int8)}


def require_finite(name: str, values: Floats, stock: Stock) -> Floats:
    """Stop at a numerical failure, naming the draw."""
    finite = np.isfinite(values).all(axis=tuple(range(1, values.ndim)))
    if not finite.all():
        i = int(np.argmin(finite))
        given = ", ".join(f"{key} = {stock.p[key][i]:.6g}" for key in stock.traits.given if key in stock.p)
        raise RunError(f"{name} could not be computed for the draw with {given}. Narrow the parameter that is extreme.")
    return values

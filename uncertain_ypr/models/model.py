"""A study's model, from given parameters to outputs."""

import copy
from collections.abc import Sequence

import numpy as np

from uncertain_ypr.errors import RunError, StudyError
from uncertain_ypr.inputs.keys.glossary import own_name, split_name
from uncertain_ypr.inputs.keys.model_options import ModelOptions
from uncertain_ypr.inputs.schema import StudyFile
from uncertain_ypr.models.curves.interface import Curves
from uncertain_ypr.models.kinds.model_type import model_of
from uncertain_ypr.models.lengths.fitter import UNSETTLED, Fitter, needs_no_fishing
from uncertain_ypr.models.lengths.one_gear import LengthFit
from uncertain_ypr.models.lengths.sample import usable_samples
from uncertain_ypr.models.lengths.several_gears import GearFit
from uncertain_ypr.models.outputs.catalogue import compute_outputs, output
from uncertain_ypr.models.parameters.constraints import Constraint, constraints
from uncertain_ypr.models.parameters.search import Box
from uncertain_ypr.models.parameters.setup import Setup, setup_of
from uncertain_ypr.models.parameters.stock import Stock, never_matures, resolve
from uncertain_ypr.sampling.length_factors import LENGTHS
from uncertain_ypr.support.arrays import Columns, Floats, Indices, take

from . import messages

_FITTED_TO = ("M", "M_K", "cm", "Linf", "K")
EXCLUDED = "_excluded"  # 0 for a possible draw, or else the place of its reason, counted from 1
_SEASONAL_CHUNK_SIZE = 128  # seasons make each draw slower


def filled_options(study: StudyFile) -> ModelOptions:
    """The model's options, with the defaults written out."""
    setup = setup_of(study)
    defaults = setup.model.defaults(setup)
    return study.model.but(**{key: value for key, value in defaults.items() if getattr(study.model, key) is None})


class Model:
    """``centre`` holds the central parameters. They decide which outputs there can be."""

    def __init__(self, study: StudyFile, centre: dict[str, float]) -> None:
        self.type = model_of(study).prepared(study)
        self.setup = setup = Setup(study.but(model=filled_options(study)), self.type)
        values = {name: np.array([value]) for name, value in centre.items()}
        self.fitter: Fitter | None = None
        if samples := usable_samples(study, centre):
            self.fitter = (
                GearFit(setup, samples, centre) if setup.gears else LengthFit(setup, samples[""], centre["Linf"])
            )
            values[LENGTHS] = np.array([np.nan])  # the sample as it is, and no replicate of it
        self.centre: Stock = resolve(setup, self._with_guess(values))
        if self.fitter and not self.screen(values, False, fit=False)[1].any():
            self.centre = self.fitter.settle(self.centre)
        # The central F and gear. Where the central fit needs no fishing, the planner puts the draws' medians here.
        self.today = {
            name: x for name, x in self.centre.first().items() if split_name(name)[0] in ("F", "Lc", "C50", "tc")
        }
        self.never_matures = bool(never_matures(self.centre)[0])
        self.has_spr = self.type.gives_spr and self.type.has_maturity(setup) and not self.never_matures
        if setup.has_recruitment and not self.has_spr:
            raise StudyError(messages.recruitment_needs_spawners("parameters.steepness"))

    @property
    def keeps_unfished_draws(self) -> bool:
        """Whether most draws' fits need no fishing and yet stay. Today's gear is then no better known than its F."""
        if not self.fitter or self.fitter.rules_out:
            return False
        return self.fitter.shows_no_fishing or bool(needs_no_fishing(self.centre.p)[0])

    def today_of(self, name: str, gear: str) -> float | None:
        return self.today.get(own_name(name, gear))

    @property
    def typical_M(self) -> float | None:
        """The central M, or its mean over the selected ages."""
        p = self.centre.first()
        if self.type.is_opaque and "M" not in p:
            return None
        return p.get("M", 1.0) * p.get("M_multiplier", 1.0) * self.type.mortality_factor

    @property
    def chunk_size(self) -> int:
        if self.setup.has_seasons or self.setup.seasonal_growth:
            return _SEASONAL_CHUNK_SIZE
        if self.setup.gears and self.setup.fitted:
            return self.type.chunk_size // 2
        return self.type.chunk_size

    def lacks(self, name: str) -> str | None:
        """What an output needs that the study does not have, in words."""
        need = self.unmet_need(name)
        return messages.NEEDS[need] if need else None

    def unmet_need(self, name: str) -> str | None:
        """The first of an output's needs that the study does not meet."""
        setup, (plain, gear) = self.setup, split_name(name)
        own = next((x for x in setup.gears if x.name == gear), setup)
        has = {
            "one_gear": not setup.gears,
            "several": bool(setup.gears),
            "named": any(x.name == gear for x in setup.study.gears),
            "derived": name not in setup.study.given,
            "own_fit": plain in own.fitted,
            "years": not setup.relative_time,
            "lever": setup.has_lever,
            "growth": setup.has_growth,
            "length": setup.has_length,
            "gear": setup.has_gear,
            "F": setup.has("F"),
            "M": "M" in self.centre.p,
            "spr": self.has_spr,
            "steepness": setup.has_recruitment,
            "money": (setup.offers("price") or bool(setup.study.model.grades)) and not setup.relative_yield,
            "cost": setup.offers("cost_share"),
            "lengths": self.fitter is not None or (name == "F" and bool(setup.gears)),
            "fitted": name in setup.fitted
            or (name == "F" and bool(setup.gears))
            or (name == "F" and "F_M" in setup.fitted)
            or (name == "F_M" and name not in setup.study.given),
            "catch": self.type.gives_catch,
        }
        return next((need for need in output(name).needs.split() if not has[need]), None)

    def constraints(self, needs_spr: bool) -> list[Constraint]:
        """What a draw must satisfy, in the order of the codes."""
        found = constraints(self.centre, needs_spr)
        if self.fitter:  # this one is known only after the fit
            about = tuple(name for name in _FITTED_TO if name in self.setup.given)
            broken = needs_no_fishing(self.centre.p)
            found.append(Constraint(broken, messages.needs_no_fishing(), about, stops_a_run=False))
        return found

    def reasons(self, needs_spr: bool) -> list[str]:
        """Why a draw can be impossible, in the order of the codes."""
        return [constraint.breach.reason for constraint in self.constraints(needs_spr)]

    def _with_guess(self, values: Columns) -> Columns:
        guess = self.fitter.guess if self.fitter else {}
        return {name: np.full(values[LENGTHS].size, value) for name, value in guess.items()} | values

    def screen(self, values: Columns, needs_spr: bool, *, fit: bool = True) -> tuple[Stock, Indices]:
        """The possible draws, and each draw's code. They are fitted to any lengths, unless ``values`` has the fit."""
        stock = resolve(self.setup, self._with_guess(values))
        codes = np.zeros(stock.n, dtype=np.int64)
        for code, constraint in enumerate(constraints(stock, needs_spr), 1):
            codes[constraint.broken & (codes == 0)] = code
        stock = stock.take(codes == 0) if codes.any() else stock
        if fit and self.fitter and stock.n and not self.fitter.guess.keys() <= values.keys():
            stock = resolve(self.setup, take(values, codes == 0) | self.fitter.fit(stock).columns)
            if self.fitter.rules_out and (unfished := needs_no_fishing(stock.p) & ~np.isnan(stock.p[LENGTHS])).any():
                codes[np.flatnonzero(codes == 0)[unfished]] = len(self.constraints(needs_spr))
                stock = stock.take(~unfished)
        return stock, codes

    def with_knife_edge(self) -> "Model":
        """For the curves of the same draws, with an edge in place of a logistic gear. Any other gear stays."""
        study = self.setup.study
        if "selectivity" not in self.type.options or study.model.selectivity != "logistic":
            return self
        model = copy.copy(self)
        model.setup = Setup(study.but(model=study.model.but(selectivity="knife_edge")), self.type)
        return model

    def curves(self, stock: Stock) -> Curves:
        return self.type.curves(stock)

    def evaluate(self, values: Columns, box: Box, names: Sequence[str], needs_spr: bool) -> Columns:
        """The outputs and ``EXCLUDED``. An impossible draw keeps its row, with NaN for each output."""
        stock, codes = self.screen(values, needs_spr)
        found = compute_outputs(self.curves(stock if stock.n else self.centre), box, names)
        if self.fitter:
            found[UNSETTLED] = stock.p.get(UNSETTLED, np.zeros(max(stock.n, 1), dtype=bool))
        if not stock.n:
            found = take(found, slice(0))
        for name in names:
            if not output(name).may_be_undefined:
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
        given = ", ".join(f"{key} = {stock.p[key][i]:.6g}" for key in stock.setup.given if key in stock.p)
        raise RunError(f"{name} could not be computed for the draw with {given}. Narrow the parameter that is extreme.")
    return values

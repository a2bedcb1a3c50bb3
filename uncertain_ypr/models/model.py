"""``Model``, which takes draws of a study's parameters through every step to their outputs."""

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

_FIT_DEPENDS_ON = ("M", "M_K", "cm", "Linf", "K")
EXCLUDED = "_excluded"  # a column: 0 for a possible draw, or else the number of the constraint that it breaks
_SEASONAL_CHUNK_SIZE = 128  # seasons make each draw slower


def filled_options(study: StudyFile) -> ModelOptions:
    """Return the study's ``[model]`` options, with the model's default for each one that is not given."""
    setup = setup_of(study)
    defaults = setup.model.defaults(setup)
    return study.model.but(**{key: value for key, value in defaults.items() if getattr(study.model, key) is None})


class Model:
    """A study's yield model, ready to evaluate draws. :meth:`evaluate` is the main method.

    Parameters
    ----------
    study : StudyFile
        A checked study.
    centre : dict of str to float
        The central value of each parameter. These values decide which outputs the study can have.

    Attributes
    ----------
    type : ModelType
        The kind of model, such as ``cohort``.
    setup : Setup
        What the study gives, with the model's default options filled in.
    centre : Stock
        The central parameters as one draw, fitted to the lengths if the study has any.
    fitter : Fitter or None
        The fit to lengths, if the study has any.
    has_spr : bool
        Whether the spawning potential ratio can be computed.
    """

    def __init__(self, study: StudyFile, centre: dict[str, float]) -> None:
        self.type = model_of(study).prepared(study)
        self.setup = setup = Setup(study.but(model=filled_options(study)), self.type)
        values = {name: np.array([value]) for name, value in centre.items()}
        self.fitter: Fitter | None = None
        if samples := usable_samples(study, centre):
            self.fitter = (
                GearFit(setup, samples, centre) if setup.gears else LengthFit(setup, samples[""], centre["Linf"])
            )
            values[LENGTHS] = np.array([np.nan])  # NaN means the observed sample, without resampling
        self.centre: Stock = resolve(setup, self._with_placeholders(values))
        if self.fitter and not self.screen(values, False, fit=False)[1].any():
            self.centre = self.fitter.settle(self.centre)
        # Today's F and size at capture, at the central parameters. If the central fit needs no fishing,
        # pipeline/screening.py replaces F and Lc by their medians over the draws that do.
        self.today = {
            name: x for name, x in self.centre.first().items() if split_name(name)[0] in ("F", "Lc", "C50", "tc")
        }
        self.never_matures = bool(never_matures(self.centre)[0])
        self.has_spr = self.type.gives_spr and self.type.has_maturity(setup) and not self.never_matures
        if setup.has_recruitment and not self.has_spr:
            raise StudyError(messages.recruitment_needs_spawners("parameters.steepness"))

    @property
    def keeps_unfished_draws(self) -> bool:
        """Whether draws whose lengths show no fishing are kept, although the central draw or nearly all are such.

        The fit then says as little about today's selection curve as about today's F.
        """
        if not self.fitter or self.fitter.rules_out:
            return False
        return self.fitter.shows_no_fishing or bool(needs_no_fishing(self.centre.p)[0])

    def today_of(self, name: str, gear: str) -> float | None:
        """Return today's central F, Lc, C50 or tc of the named gear, or None if it is not known."""
        return self.today.get(own_name(name, gear))

    @property
    def typical_M(self) -> float | None:
        """The central M, or its mean over the selected ages [1/year]. None for a user's model that has no M."""
        p = self.centre.first()
        if self.type.is_opaque and "M" not in p:
            return None
        return p.get("M", 1.0) * p.get("M_multiplier", 1.0) * self.type.mortality_factor

    @property
    def chunk_size(self) -> int:
        """The number of draws to evaluate in one piece of work."""
        if self.setup.has_seasons or self.setup.seasonal_growth:
            return _SEASONAL_CHUNK_SIZE
        if self.setup.gears and self.setup.fitted:
            return self.type.chunk_size // 2
        return self.type.chunk_size

    def lacks(self, name: str) -> str | None:
        """Return, in words, what the output ``name`` needs and the study does not have. None if nothing is missing."""
        need = self.unmet_need(name)
        return messages.NEEDS[need] if need else None

    def unmet_need(self, name: str) -> str | None:
        """Return the first need of the output ``name`` that is not met, as a key of ``messages.NEEDS``, or None."""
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
        """Return the constraints that a draw must satisfy. A draw with code i breaks the one at index i - 1."""
        found = constraints(self.centre, needs_spr)
        if self.fitter:  # this constraint can be tested only after the fit
            about = tuple(name for name in _FIT_DEPENDS_ON if name in self.setup.given)
            broken = needs_no_fishing(self.centre.p)
            found.append(Constraint(broken, messages.needs_no_fishing(), about, stops_a_run=False))
        return found

    def reasons(self, needs_spr: bool) -> list[str]:
        """Return the words for each constraint, in the order of :meth:`constraints`."""
        return [constraint.breach.reason for constraint in self.constraints(needs_spr)]

    def _with_placeholders(self, values: Columns) -> Columns:
        """Add a rough value for each parameter that is still to be fitted, so that the draws can be converted."""
        guess = self.fitter.guess if self.fitter else {}
        return {name: np.full(values[LENGTHS].size, value) for name, value in guess.items()} | values

    def screen(self, values: Columns, needs_spr: bool, *, fit: bool = True) -> tuple[Stock, Indices]:
        """Convert the draws' parameters, leave out the impossible draws, and fit the others to any lengths.

        Parameters
        ----------
        values : dict of str to ndarray
            A column for each parameter, with a row for each draw. If the fitted parameters are among them, the fit is
            not repeated.
        needs_spr : bool
            Whether a draw is impossible if its fish never mature.
        fit : bool, optional
            If False, the parameters that would be fitted keep rough placeholder values.

        Returns
        -------
        stock : Stock
            The possible draws only.
        codes : ndarray of int
            For every draw, 0 if it is possible, or else the number of the first constraint that it breaks, from 1.
        """
        stock = resolve(self.setup, self._with_placeholders(values))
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
        """Return a copy with knife-edge selection in place of logistic. With any other selection, return this model."""
        study = self.setup.study
        if "selectivity" not in self.type.options or study.model.selectivity != "logistic":
            return self
        model = copy.copy(self)
        model.setup = Setup(study.but(model=study.model.but(selectivity="knife_edge")), self.type)
        return model

    def curves(self, stock: Stock) -> Curves:
        return self.type.curves(stock)

    def evaluate(self, values: Columns, box: Box, names: Sequence[str], needs_spr: bool) -> Columns:
        """Compute outputs for each draw.

        Parameters
        ----------
        values, needs_spr
            As for :meth:`screen`.
        box : Box
            The bounds within which optima and reference points are sought.
        names : sequence of str
            The outputs to compute.

        Returns
        -------
        dict of str to ndarray
            A column for each output, any flags of the outputs and of the fit, and the codes of :meth:`screen` under
            ``EXCLUDED``. An impossible draw keeps its row, with NaN for each output.
        """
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
    """Return ``values`` if all are finite. Otherwise raise ``RunError`` with the first failed draw's parameters."""
    finite = np.isfinite(values).all(axis=tuple(range(1, values.ndim)))
    if not finite.all():
        i = int(np.argmin(finite))
        given = ", ".join(f"{key} = {stock.p[key][i]:.6g}" for key in stock.setup.given if key in stock.p)
        raise RunError(f"{name} could not be computed for the draw with {given}. Narrow the parameter that is extreme.")
    return values

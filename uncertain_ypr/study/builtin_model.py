"""The built-in models as plain functions of arrays, without a study."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from uncertain_ypr.errors import Fault, StudyError
from uncertain_ypr.inputs.keys.glossary import PARAMETERS
from uncertain_ypr.inputs.origin import Origin
from uncertain_ypr.inputs.schema import StudyFile
from uncertain_ypr.inputs.spelling import Speller, plain
from uncertain_ypr.inputs.validation import validated
from uncertain_ypr.models.curves.interface import Curves
from uncertain_ypr.models.kernels.codes import SELECTED_BIOMASS
from uncertain_ypr.models.model import Model, require_finite
from uncertain_ypr.models.registry import BUILTIN, builtin
from uncertain_ypr.support.arrays import Floats

from . import builtin_model_messages as messages
from .checks.whole_study import study_faults


class BuiltinModel:
    """A built-in model, with the name and options of a study's ``[model]`` table.

    Its methods take F [1/year], the age at capture tc [years], and ``p``, which maps the names
    of a study's parameters to values. All broadcast. A model without a gear ignores tc.

    >>> p = {"M": 0.96, "K": 0.98, "Winf": 163.87, "t0": -0.016, "tr": 0.53, "tmax": 2.63}
    >>> round(float(BuiltinModel("beverton_holt").ypr(3.36, 0.89, p)), 5)
    27.17846
    """

    def __init__(self, name: str, **options: Any) -> None:
        if name not in BUILTIN:
            raise StudyError(messages.no_such_builtin_model(name, BUILTIN))
        self._options = {"name": name, **options}

    def _checked(self, parameters: dict[str, float]) -> StudyFile:
        name = self._options["name"]
        faults: list[Fault] = []
        model = builtin(name)
        speller = Speller([*PARAMETERS, *model.parameters], faults)
        data = speller.table(plain({"model": self._options, "parameters": parameters}), StudyFile)
        study = validated(StudyFile, data, Origin(Path.cwd(), models={name: model}), faults)
        if faults := faults + study_faults(study):
            raise StudyError(*faults)
        return study

    def _apply(
        self, F: ArrayLike, tc: ArrayLike, p: Mapping[str, ArrayLike], needs_spr: bool = False
    ) -> tuple[Curves, Floats, Floats, tuple[int, ...]]:
        arrays = np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in (F, tc, *p.values())))
        rates, ages, *columns = (np.array(x).ravel() for x in arrays)
        if not (rates.size and np.isfinite(rates).all() and (rates >= 0).all()) or np.isnan(ages).any():
            raise StudyError(messages.impossible_F_or_tc())
        first = {name: float(column[0]) for name, column in zip(p, columns, strict=True)}
        most = {name: float(np.max(x)) for name, x in zip(p, columns, strict=True) if name in ("Linf_cv", "M_exponent")}
        study = self._checked(first | most)
        model = Model(study, dict(zip(study.given, first.values(), strict=True)))
        if needs_spr and not model.has_spr:
            raise StudyError(messages.spr_not_available(model.unmet_need("F_spr20") or "spr"))
        stock, codes = model.screen(dict(zip(study.given, columns, strict=True)), needs_spr)
        if codes.any():
            raise StudyError(messages.impossible_parameters(model.constraints(needs_spr)[codes.max() - 1].breach))
        gear = stock.gear("tc" if model.setup.has_lever else None, ages)
        return model.curves(stock), rates[:, None], gear, arrays[0].shape

    def ypr(self, F: ArrayLike, tc: ArrayLike, p: Mapping[str, ArrayLike]) -> Floats:
        """Landed weight per recruit."""
        curves, rates, gear, shape = self._apply(F, tc, p)
        return require_finite("ypr", curves.ypr(rates, gear), curves.stock).reshape(shape)

    def bpr(self, F: ArrayLike, tc: ArrayLike, p: Mapping[str, ArrayLike]) -> Floats:
        """Selected biomass per recruit."""
        curves, rates, gear, shape = self._apply(F, tc, p)
        biomass = curves.values(SELECTED_BIOMASS, rates, gear, curves.rows)[:, 0] * curves.scale
        return require_finite("bpr", biomass, curves.stock).reshape(shape)

    def spr(self, F: ArrayLike, tc: ArrayLike, p: Mapping[str, ArrayLike]) -> Floats:
        """Mature biomass per recruit, as a fraction of that without fishing."""
        curves, rates, gear, shape = self._apply(F, tc, p, needs_spr=True)
        return require_finite("spr", curves.spr(rates, gear), curves.stock).reshape(shape)

    def time_steps(self, F: float, tc: float, p: Mapping[str, float]) -> pd.DataFrame:
        """For ``thompson_bell``: age, length, weight, F, survivors, catch and yield in each step, per recruit."""
        curves, _, gear, shape = self._apply(F, tc, p)
        if shape or (steps := builtin(self._options["name"]).time_steps(curves.stock, F, gear)) is None:
            raise StudyError(messages.no_time_steps())
        return pd.DataFrame(steps)

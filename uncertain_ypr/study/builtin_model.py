"""``BuiltinModel``, which calls a built-in model on arrays, without a study file."""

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

# A value above 0 in any element switches on a part of the model, so the study is checked with the highest.
_SWITCHES = ("Linf_cv", "M_exponent")


class BuiltinModel:
    """A built-in yield-per-recruit model, whose methods are plain functions of arrays.

    Parameters
    ----------
    name : str
        The model's name, as in a study's ``[model]`` table.
    **options
        Any other keys of that table, such as ``selectivity="logistic"``. They are checked when a method is called.

    Raises
    ------
    StudyError
        If no built-in model has this name.

    Examples
    --------
    >>> p = {"M": 0.96, "K": 0.98, "Winf": 163.87, "t0": -0.016, "tr": 0.53, "tmax": 2.63}
    >>> round(float(BuiltinModel("beverton_holt").ypr(3.36, 0.89, p)), 5)
    27.17846
    """

    def __init__(self, name: str, **options: Any) -> None:
        if name not in BUILTIN:
            raise StudyError(messages.no_such_builtin_model(name, BUILTIN))
        self._options = {"name": name, **options}

    def _checked_study(self, parameters: dict[str, float]) -> StudyFile:
        name = self._options["name"]
        faults: list[Fault] = []
        model = builtin(name)
        speller = Speller([*PARAMETERS, *model.parameters], faults)
        data = speller.table(plain({"model": self._options, "parameters": parameters}), StudyFile)
        study = validated(StudyFile, data, Origin(Path.cwd(), models={name: model}), faults)
        if faults := faults + study_faults(study):
            raise StudyError(*faults)
        return study

    def _prepare(
        self, F: ArrayLike, tc: ArrayLike, p: Mapping[str, ArrayLike], needs_spr: bool = False
    ) -> tuple[Curves, Floats, Floats, tuple[int, ...]]:
        """Check the arguments. Return the curves, F as a column, the selection positions and the result's shape."""
        arrays = np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in (F, tc, *p.values())))
        rates, ages, *columns = (np.array(x).ravel() for x in arrays)
        if not (rates.size and np.isfinite(rates).all() and (rates >= 0).all()) or np.isnan(ages).any():
            raise StudyError(messages.impossible_F_or_tc())
        first = {name: float(column[0]) for name, column in zip(p, columns, strict=True)}
        highest = {name: float(np.max(x)) for name, x in zip(p, columns, strict=True) if name in _SWITCHES}
        study = self._checked_study(first | highest)
        model = Model(study, dict(zip(study.given, first.values(), strict=True)))
        if needs_spr and not model.has_spr:
            raise StudyError(messages.spr_not_available(model.unmet_need("F_spr20") or "spr"))
        stock, codes = model.screen(dict(zip(study.given, columns, strict=True)), needs_spr)
        if codes.any():
            raise StudyError(messages.impossible_parameters(model.constraints(needs_spr)[codes.max() - 1].breach))
        position = stock.gear("tc" if model.setup.has_lever else None, ages)
        return model.curves(stock), rates[:, None], position, arrays[0].shape

    def ypr(self, F: ArrayLike, tc: ArrayLike, p: Mapping[str, ArrayLike]) -> Floats:
        """Return the yield per recruit, which is the weight that is landed from one recruit.

        Parameters
        ----------
        F : array_like
            Fishing mortality of fully selected fish, at least 0. [1/year]
        tc : array_like
            Age at capture. A model with no selection curve to move ignores it. [years]
        p : mapping of str to array_like
            The parameters, with the names and units that they have in a study. With ``M_K`` and no ``K``, time
            is in units of 1/K, in F and tc too.

        Returns
        -------
        ndarray
            The yield, in the shape to which all the arguments broadcast. [unit of Winf; in a relative model, a fraction
            of Winf]

        Raises
        ------
        StudyError
            If an option is wrong, a parameter is missing, or a value is impossible.
        """
        curves, rates, position, shape = self._prepare(F, tc, p)
        return require_finite("ypr", curves.ypr(rates, position), curves.stock).reshape(shape)

    def bpr(self, F: ArrayLike, tc: ArrayLike, p: Mapping[str, ArrayLike]) -> Floats:
        """Return the biomass per recruit of the fish that the gear selects.

        Parameters
        ----------
        F, tc, p
            As for :meth:`ypr`.

        Returns
        -------
        ndarray
            The biomass, summed over the cohort's life. [unit of yield × year]
        """
        curves, rates, position, shape = self._prepare(F, tc, p)
        biomass = curves.values(SELECTED_BIOMASS, rates, position, curves.rows)[:, 0] * curves.scale
        return require_finite("bpr", biomass, curves.stock).reshape(shape)

    def spr(self, F: ArrayLike, tc: ArrayLike, p: Mapping[str, ArrayLike]) -> Floats:
        """Return the spawning potential ratio (SPR).

        Parameters
        ----------
        F, tc, p
            As for :meth:`ypr`. ``p`` must include maturity, unless the model's age table has it.

        Returns
        -------
        ndarray
            Mature biomass per recruit, as a fraction of its value without fishing.
        """
        curves, rates, position, shape = self._prepare(F, tc, p, needs_spr=True)
        return require_finite("spr", curves.spr(rates, position), curves.stock).reshape(shape)

    def time_steps(self, F: float, tc: float, p: Mapping[str, float]) -> pd.DataFrame:
        """Return the life of one recruit, step by step. Only ``thompson_bell`` has such steps.

        Parameters
        ----------
        F, tc, p
            As for :meth:`ypr`. Each value must be a single number, and the fish must not differ in Linf.

        Returns
        -------
        pandas.DataFrame
            A row for each step, with the columns step, age [years], length [unit of Linf, or a fraction of Linf if that
            is not given], weight [unit of Winf], F [1/year], survivors and catch [fish per recruit], and yield [unit of
            Winf per recruit].
        """
        curves, _, position, shape = self._prepare(F, tc, p)
        if shape or (steps := builtin(self._options["name"]).time_steps(curves.stock, F, position)) is None:
            raise StudyError(messages.no_time_steps())
        return pd.DataFrame(steps)

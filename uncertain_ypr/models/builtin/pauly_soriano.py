r"""Pauly and Soriano's recursion over length classes, as given by Silvestre et al. (1991), equations 4 to 6.

With y the knife-edge Y'/R of :mod:`.relative`, P the logistic selection at a class's middle, and U = 1 - L/Linf:

.. math:: Y'/R = \sum_i P_i [y(c_i) G_i - y(c_{i+1}) G_{i+1}], \quad
          G_0 = 1, \quad G_{i+1} = G_i (U_{i+1}/U_i)^{(M/K) P_i E/(1 - E)}

It has no unit, and is not the exact integral.
"""

import math
from collections.abc import Iterator

import numpy as np

from ...errors import Notice
from ...study.setup import Setup
from ..compiled import CompiledCurves, cohort_fields
from ..curves import Curves
from ..functions import BuiltinModel
from ..job import Job
from ..kernels import layout
from ..kernels.selection import SELECTION_CURVES, Selection
from ..model_type import ModelType
from ..optimum import Optimiser
from ..stock import Stock


class PaulySoriano(ModelType):
    name = "pauly_soriano"
    method = "Relative yield per recruit is the sigmoid recursion as given by Silvestre et al. (1991)."
    options = {"class_width": 0.05, "class_range": [0.0, 1.0], "skip_first_class": False, "selection_range": None}
    counts_at_t0 = True
    needs_maturity = gives_spr = gives_catch = False

    def selection(self, setup: Setup) -> Selection:
        return SELECTION_CURVES["logistic"]

    def curves(self, stock: Stock) -> Curves:
        options = stock.setup.study.model
        (first, last), width = options.class_range or (0.0, 1.0), options.class_width or 1.0
        edges = np.append(first + width * np.arange(math.ceil((last - first) / width - 1e-9)), last)
        fields = cohort_fields(stock) | {"skip_first_class": bool(options.skip_first_class)}
        return CompiledCurves(stock, layout.RECURSION, edges[None, :], fields)

    def doubts(self, job: Job) -> Iterator[Notice]:
        """How far the recursion is from the integral that it stands for."""
        centre = job.model.centre
        curves = job.model.curves(centre)
        if job.model.lacks("ypr"):
            best = Optimiser(curves, job.box).joint()
            F, gear, place = best.F, best.gear, "central optimum"
        else:
            F, gear, place = centre.p["F"], centre.current_gear, "current F and gear"
        p = centre.first()
        start = float(centre.age((centre.setup.study.model.class_range or [0.0])[0])[0])
        width = p["gear_width"] * (gear[0] if centre.setup.proportional else 1)
        stock = {name: p[name] for name in ("M", "K", "t0")} | {
            "Winf": 1.0,
            "tr": start,
            "delta_C": min(width * math.log(3), 1),
        }
        exact = BuiltinModel("cohort").ypr(F[0], centre.age(min(gear[0], 1))[0], stock) * math.exp(
            -p["M"] * (start - p["t0"])
        )
        found = curves.ypr(F[:, None], gear)[0, 0]
        gap = (
            f"{abs(found / exact - 1):.1%} {'below' if found < exact else 'above'}" if exact and gear[0] < 1 else "not"
        )
        yield Notice(
            "recursion_not_exact",
            f"pauly_soriano is the published recursion, not the exact integral. At this stock's {place} it gives "
            f"{found:.4g}, which is {gap} the integral. Use the cohort model for advice.",
        )


MODEL = PaulySoriano()

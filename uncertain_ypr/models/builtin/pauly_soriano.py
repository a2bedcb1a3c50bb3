r"""Pauly and Soriano's recursion over length classes, as given by Silvestre et al. (1991), equations 4 to 6.

With y the knife-edge Y'/R of :mod:`.relative`, P the logistic selection at a class's middle, and U = 1 - L/Linf:

.. math:: Y'/R = \sum_i P_i [y(c_i) G_i - y(c_{i+1}) G_{i+1}], \quad
          G_0 = 1, \quad G_{i+1} = G_i (U_{i+1}/U_i)^{(M/K) P_i E/(1 - E)}

It has no unit, and is not the exact integral. It holds only for von Bertalanffy's growth.
"""

import math
from collections.abc import Iterator

import numpy as np

from uncertain_ypr.biology.selection import SELECTION_CURVES, Selection
from uncertain_ypr.errors import Notice, warning
from uncertain_ypr.inputs.schema import StudyFile
from uncertain_ypr.models.curves.compiled import CompiledCurves, cohort_fields
from uncertain_ypr.models.curves.interface import Curves
from uncertain_ypr.models.kernels import layout
from uncertain_ypr.models.kinds.model_type import ModelType
from uncertain_ypr.models.model import require_finite
from uncertain_ypr.models.outputs.optimum import Optimiser
from uncertain_ypr.models.parameters.search import Box
from uncertain_ypr.models.parameters.setup import Setup
from uncertain_ypr.models.parameters.stock import Stock, resolve

from .cohort import MODEL as COHORT


@warning("recursion_not_exact")
def recursion_not_exact(ypr: float, integral: float | None, *, is_today: bool) -> str:
    """``integral`` is None where there is none to compare with."""
    place = "current F and gear" if is_today else "central optimum"
    gap = "not"
    if integral:
        side = "below" if ypr < integral else "above"
        gap = f"{abs(ypr / integral - 1):.1%} {side}"
    return (
        f"pauly_soriano is the published recursion, not the exact integral. At this stock's {place} it gives "
        f"{ypr:.4g}, which is {gap} the integral. Use the cohort model for advice."
    )


def _integral(centre: Stock, F: float, gear: float) -> float:
    """The cohort model's Y'/R, for fish that enter at the first length class but are counted at t0."""
    p, setup = centre.first(), centre.setup
    first_class = (setup.study.model.class_range or [0.0])[0]
    start = float(centre.age(first_class)[0])
    width = p["gear_width"] * gear if setup.proportional else p["gear_width"]
    given = {"M": p["M"], "K": p["K"], "t0": p["t0"], "Winf": 1.0, "tr": start, "delta_C": min(width * math.log(3), 1)}
    study = StudyFile.model_validate({"model": {"name": COHORT.name}, "parameters": given})
    stock = resolve(Setup(study, COHORT), {name: np.array([value], dtype=float) for name, value in given.items()})
    ypr = COHORT.curves(stock).ypr(np.array([[F]]), stock.gear("tc", centre.age(min(gear, 1))))
    survival = math.exp(-p["M"] * (start - p["t0"]))
    return float(require_finite("ypr", ypr, stock)[0, 0] * survival)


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

    def doubts(self, centre: Stock, box: Box) -> Iterator[Notice]:
        """How far the recursion is from the integral that it stands for."""
        curves = self.curves(centre)
        is_today = centre.setup.has_gear and centre.setup.has("F")
        if is_today:
            F, gear = centre.p["F"], centre.current_gear
        else:
            best = Optimiser(curves, box).joint()
            F, gear = best.F, best.gear
        integral = _integral(centre, F[0], gear[0])
        ypr = curves.ypr(F[:, None], gear)[0, 0]
        yield recursion_not_exact(ypr, integral if gear[0] < 1 else None, is_today=is_today)


MODEL = PaulySoriano()

r"""Beverton and Holt's (1957) yield per recruit, in closed form, for a knife-edge gear.

For b = 3, with Z = F + M and U = (1, -3, 3, -1):

.. math:: Y/R = F e^{-M (t_c - t_r)} W_\infty \sum_{n=0}^3
          \frac{U_n e^{-n K (t_c - t_0)}}{Z + n K} \left(1 - e^{-(Z + n K)(t_{max} - t_c)}\right)

Any other b uses the incomplete beta function. F, M and K are in 1/year, ages in years, and yield in the unit of Winf.
This holds only for von Bertalanffy's growth, whatever :mod:`.biology.growth` says.
The sums are in :mod:`..kernels.closed_form`.
"""

from uncertain_ypr.models.kernels import layout
from uncertain_ypr.models.kinds.model_type import ModelType


class BevertonHolt(ModelType):
    name = "beverton_holt"
    method = "Yield per recruit is the closed form of Beverton and Holt (1957), with a knife-edge gear."
    family = layout.CLOSED_FORM
    chunk_size = 8192
    with_regulations = {"name": "cohort", "selectivity": "knife_edge", "growth": "von_bertalanffy"}


MODEL = BevertonHolt()

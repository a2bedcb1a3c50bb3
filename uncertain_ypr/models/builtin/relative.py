r"""Beverton and Holt's (1966) relative yield per recruit, for a knife-edge gear.

With U = 1 - C50 and m = (1 - E)/(M/K):

.. math:: Y'/R = E U^{M/K} \left[1 - \frac{3U}{1 + m} + \frac{3U^2}{1 + 2m} - \frac{U^3}{1 + 3m}\right]

It has no unit: yield is a fraction of Winf, for each recruit at t0. It holds only for von Bertalanffy's growth.
"""

from uncertain_ypr.models.kernels import layout
from uncertain_ypr.models.kinds.model_type import ModelType


class Relative(ModelType):
    name = "relative"
    method = "Relative yield per recruit is that of Beverton and Holt (1966), with a knife-edge gear."
    family = layout.CLOSED_FORM
    chunk_size = 8192
    counts_at_t0 = True


MODEL = Relative()

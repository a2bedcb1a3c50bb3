"""The biology of a stock: growth, maturity, weight, natural mortality, selection and recruitment.

Each formula is written here once, and every model and fit calls it. A formula takes numbers or NumPy arrays.

The compiled loops of :mod:`uncertain_ypr.models.kernels` call the same functions, one number at a time. So a formula
may use only arithmetic, other formulas, and NumPy's functions of single numbers. Import those by name, as in
``from numpy import exp``, so that the compiler can put its faster versions in their place. Use ``where`` and not ``if``
to choose by a value that may be an array.
"""

from typing import Any, TypeAlias

Numbers: TypeAlias = Any  # one number, or a NumPy array of them

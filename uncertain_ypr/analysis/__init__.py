"""What the draws say: summaries, regressions, sensitivity measures, curves and comparisons."""

from typing import TYPE_CHECKING

from uncertain_ypr.support.lazy import on_first_use

if TYPE_CHECKING:
    from .regression import regress
    from .sobol import sobol_indices

__all__ = ["regress", "sobol_indices"]
__getattr__ = on_first_use(__name__, regress=".regression", sobol_indices=".sobol")

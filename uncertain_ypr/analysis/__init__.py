"""What the draws say: summaries, regressions, sensitivity measures, curves and comparisons."""

from .regression import regress
from .sobol import sobol_indices

__all__ = ["regress", "sobol_indices"]

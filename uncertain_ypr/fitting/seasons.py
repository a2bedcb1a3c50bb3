"""Growth that follows the seasons, as in Somers (1988)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from uncertain_ypr.biology.growth import seasonal_lead
from uncertain_ypr.support.arrays import Columns

from .priors import Prior, normal

# The amplitude and the summer point are fitted as a point in the plane, which has neither an edge nor a seam.
_EAST, _NORTH = "_season_east", "_season_north"


def season_priors(is_seasonal: bool) -> dict[str, Prior]:
    return dict.fromkeys((_EAST, _NORTH), normal(0, 0.7)) if is_seasonal else {}


def _wave(p: Mapping[str, Any]) -> tuple[Any, Any]:
    return np.tanh(np.hypot(p[_EAST], p[_NORTH])), np.arctan2(p[_NORTH], p[_EAST]) / (2 * np.pi) % 1


def growing_time(p: Mapping[str, Any], start: Any, end: Any) -> Any:
    """Return the years of steady growth that equal the seasonal growth between two times."""
    if _EAST not in p:
        return end - start
    amplitude, summer = _wave(p)
    return end - start + seasonal_lead(end, amplitude, summer) - seasonal_lead(start, amplitude, summer)


def for_readers(best: dict[str, float], draws: Columns) -> tuple[dict[str, float], Columns]:
    """With ``amplitude`` and ``ts``, and without the parameters whose names start with an underscore."""
    if _EAST in best:
        (amplitude, summer), (amplitudes, summers) = _wave(best), _wave(draws)
        best = best | {"amplitude": float(amplitude), "ts": float(summer)}
        draws = draws | {"amplitude": amplitudes, "ts": summer + (summers - summer + 0.5) % 1 - 0.5}
    names = [name for name in best if not name.startswith("_")]
    return {name: best[name] for name in names}, {name: draws[name] for name in names}

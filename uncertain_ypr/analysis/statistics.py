"""Summaries of each output, and whether it varies enough to be explained."""

import numpy as np

from ..arrays import Columns, Flags, Floats, Json, take
from ..models.outputs import FLAG
from ..sampling.designs import generator

# Optima are located to about 1e-7, so a smaller spread than this is noise.
ROUND_OFF = 1e-6
_LEVELS = np.array([0.05, 0.5, 0.95])
_QUANTILES = ("q05", "q50", "q95")
_ERRORS = tuple(f"{key}_mcse" for key in _QUANTILES)


def describe(values: Floats, at_bound: Flags | None = None) -> Json:
    """The errors are those of independent draws, which overstates them for a stratified sample."""
    undefined = np.isnan(values)
    known = values[~undefined] if undefined.any() else values
    shares = {"at_bound": 0.0 if at_bound is None else float(at_bound.mean()), "undefined": float(undefined.mean())}
    if not known.size:
        return dict.fromkeys(("mean", "sd", "min", "max", *_QUANTILES, "mcse", *_ERRORS)) | shares
    n = known.size
    reach = np.sqrt(_LEVELS * (1 - _LEVELS) / n)
    ordered = np.sort(known)
    places = np.clip([_LEVELS - reach, _LEVELS, _LEVELS + reach], 0, 1) * (n - 1)
    below = np.floor(places).astype(int)
    lower, middle, upper = ordered[below] + (places - below) * (ordered[np.minimum(below + 1, n - 1)] - ordered[below])
    sd = float(known.std(ddof=1)) if ordered[-1] > ordered[0] else 0.0
    return {
        "mean": float(known.mean() if sd else ordered[0]),
        "sd": sd,
        "min": float(ordered[0]),
        "max": float(ordered[-1]),
        **dict(zip(_QUANTILES, middle.tolist(), strict=True)),
        "mcse": sd / n**0.5,
        **dict(zip(_ERRORS, ((upper - lower) / 2).tolist(), strict=True)),
    } | shares


def is_constant(values: Floats) -> bool:
    return bool(values.std() <= ROUND_OFF * abs(values.mean()))


def unexplainable(summary: Json) -> Json | None:
    """The status and reason of an output that can have no regression and no indices."""
    if summary["undefined"]:
        return {
            "status": "undefined",
            "reason": f"undefined in {percent(summary['undefined'])} of draws, with no catch",
        }
    if summary["at_bound"] == 1:
        return {"status": "constant", "reason": "on the search bound in 100% of draws"}
    if summary["sd"] <= ROUND_OFF * abs(summary["mean"]):
        return {"status": "constant", "reason": "the same in every draw: the uncertain inputs do not move it"}
    return None


def percent(share: float) -> str:
    """A share that reads as 0% or 100% only if it is."""
    if 0 < share < 0.001 or 0.999 < share < 1:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return f"{share:.0%}" if share in (0, 1) or 0.1 <= share <= 0.99 else f"{share:.1%}"


def subsample(columns: Columns, n: int, most: int, seed: int) -> Columns:
    if n <= most:
        return columns
    return take(columns, np.sort(generator(seed, "subsample").choice(n, most, replace=False, shuffle=False)))


def convergence(draws: Columns, name: str) -> Json:
    """The 5%, 50% and 95% points of an output as draws are added."""
    values = draws[name][:200_000]
    sizes = np.unique(np.geomspace(min(20, values.size), values.size, 30).round().astype(int))
    quantiles = np.array([np.quantile(values[:size], _LEVELS) for size in sizes])
    return {"output": name, "n": sizes.tolist()} | dict(zip(_QUANTILES, quantiles.T.tolist(), strict=True))


def describe_outputs(draws: Columns, names: tuple[str, ...]) -> Json:
    return {name: describe(draws[name], draws.get(name + FLAG)) for name in names}

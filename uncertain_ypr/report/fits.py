"""The fits to the user's own fish, in words and as a table."""

from collections.abc import Iterator, Mapping

from uncertain_ypr.inputs.fish.fit_messages import note_on_choice
from uncertain_ypr.inputs.keys.glossary import PARAMETERS
from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.summary.fits import FitResult
from uncertain_ypr.support.names import either

from . import digits
from .grid import Cell, Grid

_LABELS = {"phi_prime": "Growth performance φ′", "Z": "Total mortality", "outliers": "Share of outliers"}
_SPREADS = {
    "constant": "The spread of the fish about the growth curve is taken to be the same at all ages.",
    "both": (
        "Half of the draws of growth take the spread about the curve to grow with length, and half take it to be "
        "constant. The best fit is that of the growing spread."
    ),
}
# By the data: the method, and the works that it cites.
METHODS = {
    "ages": (
        "Growth is von Bertalanffy's curve through the aged fish, whose lengths are normal about it. Where the fish "
        "were chosen by length, the likelihood allows for their chance of being chosen (Candy et al. 2007).",
        ("Candy et al. 2007",),
    ),
    "tags": (
        "Growth is from the increments of tagged fish (Fabens 1965), with a share of outliers (Francis 1988).",
        ("Fabens 1965", "Francis 1988"),
    ),
    "lengths": (
        "Growth is that of cohorts of their own strengths, which pass through the dated lengths and the gear. The "
        "draws cover every optimum that was found, by its weight, with room for the model being wrong. The catch "
        "curve is that of Pauly (1983).",
        ("Pauly 1983",),
    ),
    "stages": ("Maturity is logistic in length.", ()),
    "weights": ("Weight is a line in logarithms, with a corrected to the mean.", ()),
}


def basis_sentence(fits: Mapping[str, FitResult]) -> str:
    parts = (f"{name} to {fit.n:,} {'dated ' if fit.data == 'lengths' else ''}{fit.data}" for name, fit in fits.items())
    return f"Fitted to your own fish: {either(parts, 'and')}." if fits else ""


def fits_table(fits: Mapping[str, FitResult], units: Units) -> Grid:
    grid = Grid(["Fit", "Parameter", "Unit", "Best fit", "Median", "90% range"], words=3)
    for key, fit in fits.items():
        head = Cell(f"{key.capitalize()}: {fit.status}", f"{fit.n:,} {fit.data}", "" if fit.status == "ok" else "bad")
        for name, x in fit.estimates.items():
            unit = PARAMETERS[name].unit.format(**units.named) if name in PARAMETERS else ""
            low, median, high, value = (digits.exact(y, 3) for y in (x.q05, x.q50, x.q95, x.value))
            label = Cell("φ′" if name == "phi_prime" else name, _LABELS.get(name) or PARAMETERS[name].label)
            grid.add(head, label, unit, value, median, "held" if x.q05 == x.q95 else f"{low} to {high}")
            head = Cell("")
    return grid


def stages_table(fits: Mapping[str, FitResult], units: Units) -> Grid | None:
    """How each stage of maturity was taken. On it, a stage in the wrong list is plain to see."""
    grid = Grid(["Stage", "Taken as", "Fish", f"Mean length ({units.length})"], words=2)
    for stage in fits["maturity"].stages if "maturity" in fits else ():
        grid.add(stage.stage, stage.taken_as, f"{stage.n:,}", digits.exact(stage.mean_length, 3))
    return grid if grid.rows else None


def fit_notes(fits: Mapping[str, FitResult]) -> Iterator[str]:
    growth = fits.get("growth")
    yield from map(note_on_choice, growth.chosen_by if growth else ())
    if growth and growth.spread in _SPREADS:
        yield _SPREADS[growth.spread]
    if growth and growth.data == "lengths":
        ours = f"Z is {digits.exact(growth.estimates['Z'].value, 2)} per year by the fit of cohorts"
        if growth.catch_curve_Z is None:
            yield f"{ours}. Too few classes lie past the peak for a length-converted catch curve."
        else:
            yield f"{ours}, and {digits.exact(growth.catch_curve_Z, 2)} by the length-converted catch curve."
        if not growth.is_dome:
            yield 'The gear is taken to catch all large fish. For a gillnet, give gear = "gillnet" under [model].'
    if growth and "amplitude" in growth.estimates:
        yield "Linf and K are those of the mean curve. Its seasons count in yield only if the study gives them."

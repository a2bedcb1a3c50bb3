"""The lengths and their fit, in words and tables."""

from uncertain_ypr.inputs.keys.glossary import AT
from uncertain_ypr.summary.lengths import LengthResults, Quantiles
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.support.names import either

from . import digits
from .grid import Cell, Grid

_YEAR = 12  # months


def _assumed(lengths: LengthResults) -> str:
    if lengths.steady:
        return "The fit assumes a steady state, and a sample that is like the catch."
    trips = "many trips" if lengths.trips is None else "1 trip" if lengths.trips == 1 else f"{lengths.trips:,} trips"
    count = _YEAR if lengths.months is None else len(lengths.months)
    months = "all year" if count == _YEAR else "in one month" if count == 1 else f"in {count} months"
    unknown = [name for name, told in (("trips", lengths.trips), ("months", lengths.months)) if told is None]
    ask = f" (give {either(unknown, 'and')} under [lengths] if they were few)" if unknown else ""
    return (
        "The fit assumes steady fishing. It allows for year classes that vary, "
        f"and takes the sample to be from {trips}, {months}{ask}."
    )


def quantiles_cell(found: Quantiles | None, as_share: bool = False) -> Cell:
    if found is None:
        return Cell(digits.NONE)
    low, median, high = (
        f"{x:.0%}" if as_share else digits.number(x, most=2 if found.q50 < 10 else 3)
        for x in (found.q05, found.q50, found.q95)
    )
    return Cell(median, "" if low == high else f"{low} to {high}")


def sample_words(lengths: LengthResults) -> str:
    years = "" if lengths.samples == ["all"] else f" from {either(lengths.samples, 'and')}"
    return f"{lengths.n:,.0f} fish{years}"


def basis_sentence(lengths: LengthResults) -> str:
    if any(AT in name for name in lengths.fitted):
        sources = f"their shares of the landings and the lengths of {sample_words(lengths)}"
        return f"Today's gears came from {sources}. {_assumed(lengths)}"
    what = {"F_M": "F", "Lc": "the gear", "delta_C": "the gear"}
    fitted = either(list(dict.fromkeys(what[name] for name in lengths.fitted)) or ["nothing"], "and")
    raised = ", raised to the landings of each month" if lengths.raised else ""
    return f"Today, {fitted} came from the lengths of {sample_words(lengths)}{raised}. {_assumed(lengths)}"


def fit_text(lengths: LengthResults) -> str:
    fit = lengths.fit
    return (
        f"The {sample_words(lengths)} count as {lengths.effective_n:,.0f} independent ones. "
        "Each draw of growth and M was fitted "
        f"to its own resample of them. The central fit is {'poor' if fit.status == 'poor' else 'adequate'}, "
        "with a deviance of "
        f"{fit.deviance:.1f} on {fit.df} degrees of freedom. "
        f"{lengths.ruled_out:.1%} of the draws need no fishing and are ruled out. "
        f"F ends on a bound of the fit in {lengths.at_bound:.1%} of draws. {_assumed(lengths)}"
    )


def samples_table(summary: Summary, lengths: LengthResults) -> Grid:
    grid = Grid(["Sample", "Fish", "F over M", f"Length at capture ({summary.units.length})", "SPR"])
    for name, found in lengths.by_sample.items():
        is_chosen = name in lengths.samples and len(lengths.by_sample) > 1
        label = Cell(name, "used for the advice" if is_chosen else "")
        grid.add(
            label,
            f"{found.n:,.0f}",
            quantiles_cell(found.F_M),
            quantiles_cell(found.Lc),
            quantiles_cell(found.spr, as_share=True),
        )
    return grid.without_empty_columns()


def indicators_table(lengths: LengthResults) -> Grid:
    grid, found = Grid(["Share of the catch (Froese 2004)", "Median"]), lengths.indicators
    if found is None:
        return grid
    for label, note, shares in (
        ("Mature", "longer than Lm50; all should be", found.mature),
        ("Near the best length", "within 10% of where an unfished cohort weighs most", found.optimal),
        ("Very large", "longer than that; under 20% is a concern if the gear can catch them", found.very_large),
    ):
        if shares:
            grid.add(Cell(label, note), quantiles_cell(shares, as_share=True))
    return grid

"""How the results were made, in words, with the works that the words cite."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from uncertain_ypr.analysis.sobol import CONVERGED, SCRAMBLES
from uncertain_ypr.biology.growth import GROWTH_CURVES
from uncertain_ypr.inputs.schema import Search
from uncertain_ypr.models.registry import BUILTIN, builtin
from uncertain_ypr.summary.advice import Advice
from uncertain_ypr.summary.run import Sample, Summary
from uncertain_ypr.summary.sensitivity import Sobol
from uncertain_ypr.support.names import either

from .analysis_tables import PAWN_NOISE
from .digits import exact
from .fits import METHODS
from .references import GROWTH_WORKS, MODEL_WORKS, estimator_works, reference_list

_DEPARTURES = (
    "Simulated departures are first divided out of the bootstrap: those of year classes and, where they are known, "
    "of few trips and months. "
)
_RAISING = (
    "Where monthly_catch is given, each month's lengths are first raised to that month's landings, by the weight of "
    "its sample at the central b. The bootstrap allows for the unequal weights that this gives the fish. "
)
_SAMPLERS = {
    "grid": "a full grid",
    "lhs": "a Latin hypercube",
    "sobol": "a scrambled Sobol sequence",
    "random": "a random sample",
}
_SCALES = {
    "today": "Before a mean is taken, each draw's yield is divided by its own today, or by a tenth of its best. ",
    "best": "Before a mean is taken, each draw's yield is divided by its own best. ",
}


class Paragraph(NamedTuple):
    """``works`` are the keys, in :mod:`.references`, of what the text cites."""

    title: str
    text: str
    works: tuple[str, ...] = ()


def settings_text(table: Mapping[str, object]) -> str:
    return ", ".join(
        f"{key} = {str(value).lower() if isinstance(value, bool) else value}" for key, value in table.items()
    )


def search_text(search: Search) -> str:
    ranges = []
    for name, bounds in filter(None, (search.effort, search.gear)):
        steps = f" in steps of {exact(bounds.step)}" if bounds.step else ""
        ranges.append(f"{name} from {exact(bounds.min)} to {exact(bounds.max)}{steps}")
    return either(ranges, "and")


def sampling_text(sampling: Sample) -> str:
    if sampling.n == 1:
        return "one calculation, as nothing is uncertain"
    return f"{sampling.n:,} draws from {_SAMPLERS[sampling.method]}"


def _model(summary: Summary) -> Paragraph:
    name, growth = summary.model.name, summary.model.growth or "von_bertalanffy"
    sentences = [builtin(name).method if name in BUILTIN else f"Yield per recruit comes from the user's model {name}."]
    if GROWTH_CURVES[growth].method:
        sentences.append(GROWTH_CURVES[growth].method)
    if options := settings_text(summary.model.model_dump(exclude_none=True, exclude={"name"})):
        sentences.append(f"Its options are {options}.")
    return Paragraph("Model", " ".join(sentences), works=MODEL_WORKS.get(name, ()) + GROWTH_WORKS.get(growth, ()))


def _assumptions(summary: Summary) -> Paragraph:
    if summary.recruitment:
        curve = "Ricker" if summary.recruitment == "ricker" else "Beverton and Holt"
        recruitment = f"Recruitment follows {curve}'s curve. A draw that collapses stays in the sample, with no yield."
    else:
        recruitment = (
            "Here recruitment is constant, whatever the spawning stock, so yield under heavy fishing is overstated and "
            "no collapse can show. F0.1 and the SPR points are proxies for a sustainable rate."
        )
    return Paragraph(
        "Assumptions",
        f"The stock is in a steady state. {recruitment} Growth and natural mortality do not depend on density. After a "
        "mesh increase, yield dips before it rises to the long-term figure. "
        "Only the uncertainty that the study states is counted.",
    )


def _sampling(summary: Summary) -> Paragraph:
    text = f"The results rest on {sampling_text(summary.sampling)}."
    if summary.n_excluded:
        text += f" {summary.n_excluded:,} impossible draws were left out."
    if any(warning.code == "ruled_out" for warning in summary.warnings):
        text += (
            " The draws are thus conditioned on what every real stock satisfies, by rejection. "
            "The inputs' centres and ranges are listed as they were stated, before that."
        )
    return Paragraph("Sampling", text)


def _sobol(sobol: Sobol) -> Paragraph:
    if sobol.conditioned:
        work = "Kucherenko et al. 2017"
        estimators = (
            "The indices are those for a constrained domain (Kucherenko et al. 2017). They are estimated by "
            "redrawing each point of the design until it is possible"
        )
        dependence = (
            " Leaving draws out ties the factors together, so a first-order index includes what a factor "
            "tells of the others, and can exceed its total index."
        )
    else:
        work = "Saltelli et al. 2010"
        estimators = "The estimators are those of Saltelli et al. (2010) in SALib"
        dependence = ""
    return Paragraph(
        "Sobol indices",
        f"{estimators}, on {sobol.n:,} base "
        f"points in {SCRAMBLES} independent scrambles, whose spread gives the 95% intervals. They count as settled "
        f"within ±{CONVERGED}. Dependent inputs are varied as one group.{dependence}",
        works=(work,),
    )


def _advice(advice: Advice) -> Paragraph:
    lever = "Effort multiplies each draw's own F today. " if advice.sets_effort else ""
    scale = _SCALES.get(advice.information.unit, "")
    return Paragraph(
        "Advice",
        f"{lever}{scale}"
        f"Measures were chosen among round values on {advice.n_chosen_on:,} draws, and scored on "
        f"{advice.n_scored_on:,} fresh ones; a choice that was unsafe on those was ruled out. Intervals on risk "
        "are 95% Monte Carlo intervals. The value of learning one factor comes from grouping the draws by it.",
    )


def _paragraphs(summary: Summary) -> Iterator[Paragraph]:
    yield _model(summary)
    yield _assumptions(summary)
    yield Paragraph(
        "Search",
        f"Optima were sought for {search_text(summary.search)}. Reference points are roots of their definitions.",
    )
    if len(summary.gears) > 1:
        fitted = " Their F and curves are fitted together, to each one's lengths and its share of the landings."
        yield Paragraph(
            "Gears",
            "At each length, total mortality is M plus each gear's F times its selection."
            + (fitted if summary.lengths else "")
            + " Measures are sought among one effort for all managed gears with each one's mesh in turn, and each "
            "gear's effort and mesh alone.",
        )
    for name, fit in summary.fits.items():
        yield Paragraph(name.capitalize(), *METHODS[fit.data])
    if summary.lengths:
        yield Paragraph(
            "Lengths",
            "Each draw's F and gear maximise the multinomial likelihood of a Bayesian bootstrap of the counts, "
            "given that draw's steady-state catch at length. "
            + (_RAISING if summary.lengths.raised else "")
            + ("" if summary.lengths.steady else _DEPARTURES)
            + "The fish differ in Linf by Linf_cv, as in "
            "Hordyk et al. (2016): that is the spread between fish, and not doubt about the mean. "
            "The shares of the catch are those of Froese (2004).",
            works=("Hordyk et al. 2016", "Froese 2004"),
        )
    yield _sampling(summary)
    if any(result.terms for result in summary.regression.values()):
        yield Paragraph(
            "Regressions",
            "Each output is regressed on the uncertain inputs and their products, as in Haputhantri (2006). "
            "The reduced equation drops the least significant term and refits, until all are significant.",
            works=("Haputhantri 2006",),
        )
    if sobol := next((result for result in summary.sobol.values() if result.n), None):
        yield _sobol(sobol)
    if summary.morris:
        yield Paragraph(
            "Screening",
            "Elementary effects follow Morris (1991), on four quantiles of each input.",
            works=("Morris 1991",),
        )
    if summary.given_data:
        yield Paragraph(
            "Single parameters",
            "The PAWN index (Pianosi and Wagener 2018) and the partial rank correlation come from the draws. "
            f"A PAWN index within {PAWN_NOISE} times that of a dummy input is marked as noise.",
            works=("Pianosi and Wagener 2018",),
        )
    if summary.advice and not summary.advice.is_certain:
        yield _advice(summary.advice)


def methods(summary: Summary) -> tuple[list[tuple[str, str]], list[str]]:
    """Each paragraph's title and text, and the references that they and the inputs' estimators cite."""
    paragraphs = list(_paragraphs(summary))
    cited = {work for paragraph in paragraphs for work in paragraph.works} | set(estimator_works(summary.inputs))
    return [(paragraph.title, paragraph.text) for paragraph in paragraphs], reference_list(cited)

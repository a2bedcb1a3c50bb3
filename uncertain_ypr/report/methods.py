"""How the results were made, in words, with the works that the words cite."""

from collections.abc import Iterator

from uncertain_ypr.analysis.sobol import CONVERGED, SCRAMBLES
from uncertain_ypr.inputs.schema import Search
from uncertain_ypr.models.kernels.growth import GROWTH_CURVES
from uncertain_ypr.models.registry import BUILTIN, builtin
from uncertain_ypr.summary.run import Sample, Summary
from uncertain_ypr.support.arrays import Json
from uncertain_ypr.support.names import either

from .digits import exact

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

# Each work under the words that cite it.
_WORKS = {
    "Beverton and Holt 1957": "On the dynamics of exploited fish populations. Fishery Investigations (Series 2) 19.",
    "Beverton and Holt 1966": "Used for relative yield per recruit.",
    "Froese and Binohlan 2000": "Used for length at maturity from asymptotic length.",
    "Froese 2004": "Used for three indicators from the lengths of the catch.",
    "Hordyk et al. 2016": "Used for growth groups in a length-based per-recruit model.",
    "Hamel and Cope 2022": "Used for natural mortality from longevity and from growth, with their scatter.",
    "Haputhantri 2006": (
        "A simple method for determining optimal fishing strategies using the Beverton and Holt "
        "yield per recruit model in fish stocks with parameter uncertainties."
    ),
    "Hoenig 1983": "Used for mortality from longevity.",
    "Jensen 1996": "Used for natural mortality from the growth coefficient.",
    "Kucherenko et al. 2017": (
        "Sobol' indices for problems defined in non-rectangular domains. Reliability Engineering and System Safety."
    ),
    "Morris 1991": "Used for elementary effects, as implemented in SALib.",
    "Pauly 1979": "Theory and management of tropical multi-species stocks. ICLARM Studies and Reviews.",
    "Pauly 1980": "Journal du Conseil International pour l'Exploration de la Mer 39, 175–192.",
    "Pauly and Gaschütz 1979": "A simple method for fitting oscillating length-growth data. ICES C.M. 1979/G:24.",
    "Pianosi and Wagener 2018": "Used for the PAWN index from a given sample, with the slices of SALib.",
    "Saltelli et al. 2010": "Used for estimators of Sobol indices, as implemented in SALib.",
    "Silvestre et al. 1991": "Sigmoid selection and the Beverton and Holt equation. Asian Fisheries Science 4, 85–98.",
    "Somers 1988": "On a seasonally oscillating growth function. Fishbyte 6(1), 8–11.",
    "Sparre 1991": "Estimation of yield per recruit when growth and fishing mortality oscillate seasonally.",
    "Then et al. 2015": "Used for natural mortality from longevity and from growth.",
    "Thompson and Bell 1934": "Biological statistics of the Pacific halibut fishery. Int. Fish. Comm. Report 8.",
}


def settings_text(table: Json) -> str:
    return ", ".join(
        f"{key} = {str(value).lower() if isinstance(value, bool) else value}" for key, value in table.items()
    )


def search_text(search: Search) -> str:
    ranges = (
        f"{name} from {exact(bounds.min)} to {exact(bounds.max)}"
        + f" in steps of {exact(bounds.step)}" * bool(bounds.step)
        for name, bounds in filter(None, (search.effort, search.gear))
    )
    return either(ranges, "and")


def sampling_text(sampling: Sample) -> str:
    if sampling.n == 1:
        return "one calculation, as nothing is uncertain"
    return f"{sampling.n:,} draws from {_SAMPLERS[sampling.method]}"


def _paragraphs(summary: Summary) -> Iterator[tuple[str, str]]:
    model, name = summary.model, summary.model.name
    options = settings_text(model.model_dump(exclude_none=True, exclude={"name"}))
    parts = [
        builtin(name).method if name in BUILTIN else f"Yield per recruit comes from the user's model {name}.",
        GROWTH_CURVES[model.growth or "von_bertalanffy"].method,
    ]
    yield "Model", " ".join(filter(None, [*parts, options and f"Its options are {options}."]))
    recruitment = (
        "Here recruitment is constant, whatever the spawning stock, so yield under heavy fishing is overstated and "
        "no collapse can show. F0.1 and the SPR points are proxies for a sustainable rate."
    )
    if summary.recruitment:
        curve = {"ricker": "Ricker"}.get(summary.recruitment, "Beverton and Holt")
        recruitment = f"Recruitment follows {curve}'s curve. A draw that collapses stays in the sample, with no yield."
    yield "Assumptions", (
        f"The stock is in a steady state. {recruitment} Growth and natural mortality do not depend on density. After a "
        "mesh increase, yield dips before it rises to the long-term figure. "
        "Only the uncertainty that the study states is counted."
    )  # fmt: skip
    yield (
        "Search",
        f"Optima were sought for {search_text(summary.search)}. Reference points are roots of their definitions.",
    )
    if summary.lengths:
        yield "Lengths", (
            "Each draw's F and gear maximise the multinomial likelihood of a Bayesian bootstrap of the "
            "counts, given that "
            "draw's steady-state catch at length. The fish differ in Linf by Linf_cv, as in Hordyk et al. "
            "(2016): that is "
            "the spread between fish, and not doubt about the mean. The shares of the catch are those of Froese (2004)."
        )  # fmt: skip
    left_out = f" {summary.n_excluded:,} impossible draws were left out." if summary.n_excluded else ""
    if any(warning.code == "ruled_out" for warning in summary.warnings):
        left_out += (
            " The draws are thus conditioned on what every real stock satisfies, by rejection. "
            "The inputs' centres and ranges are listed as they were stated, before that."
        )
    yield "Sampling", f"The results rest on {sampling_text(summary.sampling)}.{left_out}"
    if any(result.terms for result in summary.regression.values()):
        yield "Regressions", (
            "Each output is regressed on the uncertain inputs and their products, as in Haputhantri (2006). "
            "The reduced equation drops the least significant term and refits, until all are significant."
        )  # fmt: skip
    if sobol := next((result for result in summary.sobol.values() if result.n), None):
        estimators = "The estimators are those of Saltelli et al. (2010) in SALib"
        dependence = ""
        if sobol.conditioned:
            estimators = (
                "The indices are those for a constrained domain (Kucherenko et al. 2017). They are estimated by "
                "redrawing each point of the design until it is possible"
            )
            dependence = (
                " Leaving draws out ties the factors together, so a first-order index includes what a factor "
                "tells of the others, and can exceed its total index."
            )
        yield "Sobol indices", (
            f"{estimators}, on {sobol.n:,} base "
            f"points in {SCRAMBLES} independent scrambles, whose spread gives the 95% intervals. They count as settled "
            f"within ±{CONVERGED}. Dependent inputs are varied as one group.{dependence}"
        )  # fmt: skip
    if summary.morris:
        yield "Screening", "Elementary effects follow Morris (1991), on four quantiles of each input."
    if summary.given_data:
        yield "Single parameters", (
            "The PAWN index (Pianosi and Wagener 2018) and the partial rank correlation come from the draws. "
            "A PAWN index within 1.5 times that of a dummy input is marked as noise."
        )  # fmt: skip
    if (advice := summary.advice) and not advice.is_certain:
        lever = "Effort multiplies each draw's own F today. " * advice.sets_effort
        scale = _SCALES.get(advice.information.unit, "")
        yield "Advice", (
            f"{lever}{scale}"
            f"Measures were chosen among round values on {advice.n_chosen_on:,} draws, and scored on "
            f"{advice.n_scored_on:,} fresh ones; a choice that was unsafe on those was ruled out. Intervals on risk "
            "are 95% Monte Carlo intervals. The value of learning one factor comes from grouping the draws by it."
        )  # fmt: skip


def methods(summary: Summary) -> tuple[list[tuple[str, str]], list[str]]:
    """The paragraphs, and the references that they and the inputs' estimators cite."""
    paragraphs = list(_paragraphs(summary))
    texts = [text for _, text in paragraphs] + [entry.form for entry in summary.inputs.values()]
    cited = " ".join(texts).replace("(", "").replace(")", "")
    return paragraphs, [f"{key[:-5]} ({key[-4:]}). {work}" for key, work in _WORKS.items() if key in cited]

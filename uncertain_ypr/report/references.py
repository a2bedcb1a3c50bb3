"""The works that a report can cite."""

from collections.abc import Collection, Iterator, Mapping

from uncertain_ypr.analysis.input_table import citation
from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.summary.outputs import Input

# Each work under its key: the authors, and then the year.
WORKS = {
    "Beverton and Holt 1957": "On the dynamics of exploited fish populations. Fishery Investigations (Series 2) 19.",
    "Beverton and Holt 1966": "Used for relative yield per recruit.",
    "Candy et al. 2007": (
        "A von Bertalanffy growth model for toothfish at Heard Island fitted to length-at-age data and compared to "
        "observed growth from mark–recapture studies. CCAMLR Science 14, 43–66."
    ),
    "Fabens 1965": "Used for growth from the increments of tagged fish.",
    "Francis 1988": "Used for a share of outliers among tagged fish.",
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
    "Pauly 1983": "Used for the length-converted catch curve.",
    "Pauly and Gaschütz 1979": "A simple method for fitting oscillating length-growth data. ICES C.M. 1979/G:24.",
    "Pianosi and Wagener 2018": "Used for the PAWN index from a given sample, with the slices of SALib.",
    "Saltelli et al. 2010": "Used for estimators of Sobol indices, as implemented in SALib.",
    "Silvestre et al. 1991": "Sigmoid selection and the Beverton and Holt equation. Asian Fisheries Science 4, 85–98.",
    "Somers 1988": "On a seasonally oscillating growth function. Fishbyte 6(1), 8–11.",
    "Sparre 1991": "Estimation of yield per recruit when growth and fishing mortality oscillate seasonally.",
    "Then et al. 2015": "Used for natural mortality from longevity and from growth.",
    "Thompson and Bell 1934": "Biological statistics of the Pacific halibut fishery. Int. Fish. Comm. Report 8.",
}

# What the description of each built-in model, and of each growth curve, cites.
MODEL_WORKS = {
    "age_table": ("Thompson and Bell 1934",),
    "beverton_holt": ("Beverton and Holt 1957",),
    "cohort": ("Beverton and Holt 1957",),
    "pauly_soriano": ("Silvestre et al. 1991",),
    "relative": ("Beverton and Holt 1966",),
    "thompson_bell": ("Thompson and Bell 1934", "Sparre 1991"),
}
GROWTH_WORKS = {"somers": ("Somers 1988",), "pauly_gaschutz": ("Pauly and Gaschütz 1979",)}


def estimator_works(inputs: Mapping[str, Input]) -> Iterator[str]:
    """The works behind the estimated inputs. A summary names their estimators only in an input's ``form``."""
    for parameter, entry in inputs.items():
        for estimator in ESTIMATORS.get(parameter, ()):
            work = citation(parameter, estimator)
            if f"{estimator} ({work})" in entry.form:
                yield work


def reference_list(cited: Collection[str]) -> list[str]:
    references = []
    for key, work in WORKS.items():
        if key in cited:
            authors, _, year = key.rpartition(" ")
            references.append(f"{authors} ({year}). {work}")
    return references

"""What a draw must satisfy: each quantity's domain, and the order relations that every real stock has."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.glossary import given_as, term
from uncertain_ypr.support.arrays import Flags
from uncertain_ypr.support.names import either

from .setup import Setup
from .stock import Stock, never_matures


@dataclass(frozen=True)
class Constraint:
    """``broken`` marks the draws that have the ``fault``.

    A *fact* is something known of the stock, so the draws are conditioned on it. ``fact`` states it, and
    ``about`` lists the quantities whose range it can move. Any other constraint is broken by a flaw in how
    an input was stated, which ``remedy`` mends.
    """

    broken: Flags
    fault: str
    remedy: str
    fact: str | None = None
    about: tuple[str, ...] = ()

    @property
    def reason(self) -> str:
        """A fact needs no remedy as long as the run goes on."""
        return self.fault if self.fact else f"{self.fault} ({self.remedy})"


def _domain_remedy(setup: Setup, name: str) -> str:
    """Only a parameter under [parameters] can take a min or a max."""
    for source in setup.study.sources:
        if name in source.gives(setup.study.parameters):
            return source.remedy(name)
    return f"give {name} a min and a max within that range"


def _domains(stock: Stock, given: list[str]) -> Iterator[Constraint]:
    """Estimates come last, so that a draw is blamed on the input that spoilt them."""
    parameters = stock.setup.study.parameters
    estimated = [name for name in given if name in parameters and parameters[name].estimator]
    for name in [name for name in given if name not in estimated] + estimated:
        domain = stock.setup.study.term(name).domain
        broken = ~domain.contains(stock.p[name])
        if name not in estimated:
            yield Constraint(broken, f"{name} is not {domain}", _domain_remedy(stock.setup, name))
            continue
        parameter = parameters[name]
        remedies = []
        if any("temperature" in ESTIMATORS[name][key].inputs for key in parameter.estimator or ()):
            remedies.append("keep temperature above 0")
        if name == "Lm50" and "tmax" in given:
            remedies.append("keep tmax well above t0")
        if parameter.min is not None or parameter.max is not None:
            remedies.append(f"remove any min and max from {name}")
        remedy = ", and ".join(remedies) or f"give {name} as a number or a distribution"
        yield Constraint(broken, f"the estimator of {name} has no value", remedy)


def _fact(setup: Setup, holds: Flags, fault: str, fact: str, *about: str) -> Constraint:
    names = dict.fromkeys(filter(None, (given_as(term(name).instead_of or name, setup.given) for name in about)))
    checked = either([name for name in names if name not in (*setup.unused, *setup.fitted)], "and")
    return Constraint(~holds, fault, f"check the values and units of {checked}", fact, about)


def constraints(stock: Stock, needs_spr: bool) -> list[Constraint]:
    """The list depends on the study alone, and not on the draws, so a place in it can serve as a code."""
    p, setup = stock.p, stock.setup
    given = [name for name in setup.study.given if name not in setup.unused]
    found = list(_domains(stock, given))
    start = "Lr" if "Lr" in given else "tr"
    end = "Lmax" if "Lmax" in given else "tmax"
    for lower, upper in (("Lr", "Linf"), ("Lmax", "Linf"), ("Lc", "L75"), ("Lc", "SL95"), ("Lm50", "Lm95")):
        if lower in p and upper in given and lower not in setup.fitted:
            words = f"{lower} is not below {upper}", f"{lower} must be below {upper}"
            found.append(_fact(setup, p[lower] < p[upper], *words, lower, upper))
    if end in given:
        holds = np.maximum(p["tr"], p["t_zero"]) < p["tmax"]
        fault = f"the cohort ends ({end}) before it recruits ({start}) or grows"
        found.append(_fact(setup, holds, fault, "fish must recruit before their cohort ends", start, end, "t0"))
    if "Z" in given:
        words = "Z is below M, which makes F negative", "natural mortality (M) must be below total mortality (Z)"
        found.append(_fact(setup, p["F"] >= 0, *words, "M", "Z"))
    if setup.has_M_by_length:
        fault = "the fish have no length at recruitment, so M by length is infinite"
        found.append(Constraint((p["tr"] <= p["t_zero"]) & (p["M_exponent"] > 0), fault, "give Lr, or a later tr"))
    if "gear_width" in p and setup.proportional:
        fault = "the gear is at length 0, so its range cannot be proportional"
        found.append(Constraint(np.isinf(p["gear_width"]), fault, 'set selection_range = "fixed"'))
    if needs_spr and setup.model.needs_maturity:
        name = "tm" if "tm" in given else "Lm50"
        limits = [limit for limit in ("Linf" if name == "Lm50" else None, end) if limit and limit in given]
        fault = f"the fish never mature, as {name} is beyond {either(limits or [end])}"
        found.append(_fact(setup, ~never_matures(stock), fault, "the fish must reach maturity", name, *limits))
    return found

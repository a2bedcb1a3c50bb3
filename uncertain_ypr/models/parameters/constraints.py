"""Find the impossible draws: those with a value outside its valid range, or with values in an impossible order."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.glossary import given_as, own_name, quantity
from uncertain_ypr.inputs.schema import StudyFile
from uncertain_ypr.models import messages
from uncertain_ypr.models.messages import Breach
from uncertain_ypr.support.arrays import Flags

from .setup import Setup
from .stock import Stock, never_matures

# In each pair, the first length must be below the second.
_ORDERED_LENGTHS = (("L0", "Linf"), ("Lr", "Linf"), ("Lmax", "Linf"), ("Lc", "L75"), ("Lc", "SL95"), ("Lm50", "Lm95"))


@dataclass(frozen=True)
class Constraint:
    """One condition that a draw must satisfy. ``broken`` marks the draws that fail it, and ``breach`` has the words.

    Some conditions are *facts*, which are known to be true of the stock, such as that M is below Z. Leaving out the
    draws that contradict a fact can change the distribution of the parameters that ``about`` lists. Any other condition
    fails because an input was stated badly, and its ``about`` is empty.
    """

    broken: Flags
    breach: Breach
    about: tuple[str, ...] = ()
    stops_a_run: bool = True  # whether the run stops if too many draws break it

    @property
    def is_fact(self) -> bool:
        return bool(self.about)

    @property
    def fault(self) -> str:
        return self.breach.fault

    @property
    def remedy(self) -> str:
        return self.breach.remedy


def _outside_domain(study: StudyFile, name: str) -> Breach:
    """Return the words for a value outside its valid range. A source of draws supplies its own remedy."""
    breach = messages.outside_domain(name, study.term(name).domain)
    for source in study.sources:
        if name in source.gives(study.parameters):
            return breach._replace(remedy=source.remedy(name), files=source.files)
    return breach


def _domain_constraints(stock: Stock, given: list[str]) -> Iterator[Constraint]:
    """Yield each parameter's valid range. Estimated parameters come last, so that a bad input is reported first."""
    study = stock.setup.study
    estimated = [name for name in given if name in study.parameters and study.parameters[name].estimator]
    for name in given:
        if name not in estimated:
            yield Constraint(~study.term(name).domain.contains(stock.p[name]), _outside_domain(study, name))
    for name in estimated:
        parameter = study.parameters[name]
        breach = messages.estimate_undefined(
            name,
            uses_temperature=any("temperature" in ESTIMATORS[name][key].inputs for key in parameter.estimator or ()),
            uses_tmax=name == "Lm50" and "tmax" in given,
            is_bounded=parameter.min is not None or parameter.max is not None,
        )
        yield Constraint(~study.term(name).domain.contains(stock.p[name]), breach)


def _names_as_given(setup: Setup, about: tuple[str, ...]) -> list[str]:
    """Return the user's names for those quantities of ``about`` that the user gave and the model reads."""
    names = dict.fromkeys(given_as(quantity(name), setup.given) for name in about)
    return [name for name in names if name and name not in (*setup.unused, *setup.fitted)]


def _maturity_constraint(stock: Stock, given: list[str], end: str) -> Constraint:
    name = "tm" if "tm" in given else "Lm50"
    possible_limits = ["Linf", end] if name == "Lm50" else [end]
    limits = [limit for limit in possible_limits if limit in given]
    about = (name, *limits)
    breach = messages.never_mature(name, limits or [end], _names_as_given(stock.setup, about))
    return Constraint(never_matures(stock), breach, about)


def _gear_constraints(gear: Stock) -> Iterator[Constraint]:
    p, setup = gear.p, gear.setup
    for upper in ("L75", "SL95"):
        if upper in setup.study.given:
            about = own_name(given_as("tc", setup.given) or "Lc", setup.name), own_name(upper, setup.name)
            yield Constraint(~(p["Lc"] < p[upper]), messages.not_below(*about, list(about)), about)
    if setup.proportional:
        yield Constraint(np.isinf(p["gear_width"]), messages.gear_at_length_zero())


def constraints(stock: Stock, needs_spr: bool) -> list[Constraint]:
    """Return every constraint of the study, each with the draws of ``stock`` that break it.

    Which constraints there are, and their order, depend only on the study. So a constraint's place in the list can
    serve as its code in every chunk of draws. With ``needs_spr``, the fish must also reach maturity.
    """
    p, setup = stock.p, stock.setup
    given = [name for name in setup.study.given if name not in setup.unused]
    found = list(_domain_constraints(stock, given))
    start = "Lr" if "Lr" in given else "tr"
    end = "Lmax" if "Lmax" in given else "tmax"
    about: tuple[str, ...]
    for lower, upper in _ORDERED_LENGTHS:
        if lower in p and upper in given and lower not in setup.fitted:
            holds, about = p[lower] < p[upper], (lower, upper)
            found.append(Constraint(~holds, messages.not_below(lower, upper, _names_as_given(setup, about)), about))
    if end in given:
        holds, about = np.maximum(p["tr"], p["t_zero"]) < p["tmax"], (start, end, "t0")
        found.append(
            Constraint(~holds, messages.ends_before_recruiting(start, end, _names_as_given(setup, about)), about)
        )
    if "Z" in given:
        holds, about = p["F"] >= 0, ("M", "Z")
        found.append(Constraint(~holds, messages.Z_below_M(_names_as_given(setup, about)), about))
    if setup.has_M_by_length:
        broken = (p["tr"] <= p["t_zero"]) & (p["M_exponent"] > 0)
        found.append(Constraint(broken, messages.no_length_at_recruitment()))
    if "gear_width" in p and setup.proportional:
        found.append(Constraint(np.isinf(p["gear_width"]), messages.gear_at_length_zero()))
    for gear in stock.gears:
        found += _gear_constraints(gear)
    if needs_spr and setup.model.needs_maturity:
        found.append(_maturity_constraint(stock, given, end))
    return found

"""Small mixed fisheries."""

from helpers import REFERENCE, UNEXPLAINED, lognormal

from uncertain_ypr import Fishery, run

# The two illustrative stocks for which the reference values of a mix were integrated.
SMALL = {"M": 1.2, "K": 0.8, "Linf": 25, "Winf": 180, "t0": 0, "tr": 0.2, "tmax": 8, "Lm50": 14, "Lm95": 16}
SMALL |= {"F": 1.5, "Lc": 11, "delta_C": 0.06}
DOUBTS = {"M": lognormal(0.45, 0.2), "F": lognormal(0.5, 0.2)}, {"M": lognormal(1.2, 0.2), "Lc": lognormal(11, 0.1)}
QUICK = UNEXPLAINED | {"analysis": {"outputs": ["spr"]}}


def species(name, parameters, model="cohort", **keys):
    model = {"name": model} if isinstance(model, str) else model
    given = {key: value for key, value in parameters.items() if value is not None}
    return {"name": name, "catch": 1000, "model": model, "parameters": given} | QUICK | keys


def large(parameters=None, **keys):
    return species("Large", REFERENCE | (parameters or {}), **{"catch": 300, "price": 4} | keys)


def small(parameters=None, **keys):
    return species("Small", SMALL | (parameters or {}), **{"price": 1} | keys)


def fishery_data(*members, advice=None, **tables):
    search = {"effort": {"min": 0.1, "max": 2}, "mesh": {"min": 3, "max": 7, "step": 0.5}}
    settings = {"sampling": {"n": 128}, "advice": {"n": 256} | (advice or {})}
    return {"mesh": 4, "search": search, "species": list(members)} | settings | tables


def fishery(*members, folder=".", **tables):
    return Fishery.from_dict(fishery_data(*members, **tables), folder=folder)


def advice_for(*members, **tables):
    return run(fishery(*members, **tables)).summary["advice"]

"""Every species' draws, paired into draws of the whole fishery."""

import math
from typing import NamedTuple

import numpy as np

from uncertain_ypr.advice.sample.fishery import SampledFishery, ShareOfTotal, SpeciesInFishery
from uncertain_ypr.advice.sample.species import SampledSpecies, sample_species
from uncertain_ypr.errors import StudyError
from uncertain_ypr.runner import Runner
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.support.arrays import Floats, Indices

from . import messages
from .plan import MixPlan


class _Pairing(NamedTuple):
    rows: Indices  # the species' row for each draw of the fishery
    draws: Indices  # the draw of the fishery for each row


def _pairing(stock: SampledSpecies) -> _Pairing:
    """The order is shuffled, as two Sobol sequences are far from independent point by point.

    A draw that is impossible for this species takes another of its rows, which is the same as drawing it again.
    """
    plan, draws = stock.plan, stock.draws
    rng, n = generator(plan.seed, "pairing"), draws.n
    order = rng.permutation(n)
    rows = np.full((len(plan.jobs), n), -1)
    rows[draws.scenario, draws.point] = np.arange(draws.point.size)
    for scenario in rows:
        scenario[scenario < 0] = rng.choice(scenario[scenario >= 0], np.count_nonzero(scenario < 0))
    chosen = np.searchsorted(np.cumsum(plan.shares)[:-1], (rng.permutation(n) + 0.5) / n)
    return _Pairing(rows[chosen, order], np.argsort(order)[draws.point])


def _by_error_in_M(stock: SampledSpecies, pairing: _Pairing, correlation: float, seed: int) -> _Pairing:
    """The same rows in another order, in which the ranks of M follow a normal score that all species partly share."""
    n, name = pairing.rows.size, "M" if all(not x.stock.setup.relative_time for x in stock.scenarios) else "M_K"
    shared = 2 * math.sin(math.pi * correlation / 6)  # the scores' correlation, for that of their ranks
    common, own = generator(seed, "errors in M", "common"), generator(stock.plan.seed, "errors in M")
    scores = math.sqrt(shared) * common.standard_normal(n) + math.sqrt(max(1 - shared, 0)) * own.standard_normal(n)
    M = np.concatenate([draws.stock.p[name] for draws in stock.scenarios])[pairing.rows]
    place = np.empty(n, dtype=np.int64)  # to which each draw moves
    place[np.argsort(M, kind="stable")] = np.argsort(scores)
    return _Pairing(pairing.rows[np.argsort(place)], place[pairing.draws])


def _total(amounts: list[Floats], pairings: list[_Pairing]) -> Floats:
    return np.asarray(np.sum([own[pairing.rows] for own, pairing in zip(amounts, pairings, strict=True)], axis=0))


def _shares(amounts: list[Floats], stocks: list[SampledSpecies], pairings: list[_Pairing]) -> list[ShareOfTotal]:
    """From each species' catch, or its revenue, in each of its rows."""
    total, shares = _total(amounts, pairings), []
    for own, stock, pairing in zip(amounts, stocks, pairings, strict=True):
        drawn = own[pairing.rows]
        total_by_row = own + (total - drawn)[pairing.draws]
        if not (total_by_row > 0).all():
            raise StudyError(messages.worthless_catch())
        shares.append(ShareOfTotal(drawn / total, stock.draws.weights * own / total_by_row))
    return shares


def _size(plan: MixPlan, *, fresh: bool) -> int:
    """Where only the scenarios are in doubt, it still takes many draws to combine them."""
    species = plan.advice.species
    n = max(own.size(fresh=fresh) for own in species)
    return species[0].settings.n if n == 1 and any(np.count_nonzero(own.shares) > 1 for own in species) else n


def sample_mix(runner: Runner, plan: MixPlan, *, fresh: bool) -> SampledFishery:
    """The draws of a mix have equal weights, and its species' shares are of its landings today."""
    n, stocks, catches, revenues = _size(plan, fresh=fresh), [], [], []
    for own in plan.advice.species:
        stock = sample_species(runner, own, n, fresh=fresh)
        if not stock.lands_today:
            raise StudyError(messages.lands_nothing().inside("species", own.name))
        assert stock.catch is not None
        stocks.append(stock)
        catches.append(plan.conversions[own.name].catch * stock.catch)
        revenues.append(catches[-1] * stock.grade if stock.revenue is None else stock.revenue)
    pairings = [_pairing(stock) for stock in stocks]
    if correlation := plan.fishery.M_correlation:
        pairings = [_by_error_in_M(*pair, correlation, plan.seed) for pair in zip(stocks, pairings, strict=True)]
    of_weight, of_value = _shares(catches, stocks, pairings), _shares(revenues, stocks, pairings)
    is_priced = [stock.revenue is not None for stock in stocks]
    return SampledFishery(
        plan=plan.advice,
        species=list(map(SpeciesInFishery, stocks, [pairing.rows for pairing in pairings], of_weight, of_value)),
        n=n,
        point=np.arange(n),
        weights=np.full(n, 1 / n),
        catch=None,
        value_today=np.ones(n),
        revenue=_total(revenues, pairings) if all(is_priced) else None,
        has_money=any(is_priced) or any(stock.cost_share is not None for stock in stocks),
        is_correlated=correlation > 0,
    )

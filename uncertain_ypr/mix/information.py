"""Which species, and which of its inputs, are most worth measuring."""

import numpy as np

from uncertain_ypr.advice.information import NOISE, Partition, cells, factor_cells, gain
from uncertain_ypr.advice.safe_region import bearable_effort
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.summary.mix import MixInformation
from uncertain_ypr.support.arrays import Columns

from .fleet import Fleet

_WHOLE = ""


def _bearable(fleet: Fleet, species: int) -> Columns:
    return bearable_effort(fleet.parts[species].ensemble, float(np.median(fleet.measures.gears)))


def fleet_partition(runner: Runner, fleet: Fleet, seed: int) -> Partition:
    """Its names are a species' number and one of its factors, or the number alone for all of them."""
    found = runner.map(Stage.SAFE_REGION, _bearable, fleet, range(len(fleet.parts)))
    labels: Columns = {}
    draws = np.arange(fleet.n)
    for i, (part, bearable) in enumerate(zip(fleet.parts, found, strict=True)):
        ensemble, own = part.ensemble, part.plan.advice
        by_row = factor_cells(ensemble, own.base.inputs, bearable["effort"], own.seed, cancelling={"Winf", "a"})
        del by_row[NOISE]
        labels |= {f"{i}:{name}": x[part.rows] for name, x in by_row.items()}
        if by_row:
            targets = [bearable["effort"][part.rows], ensemble.best_gear[part.rows]]
            labels[f"{i}:{_WHOLE}"] = cells(np.column_stack(targets), draws, targets)
    labels[NOISE] = cells(generator(seed, "information").random((fleet.n, 1)), draws, [draws.astype(np.float64)] * 2)
    return Partition.of(labels, np.full(fleet.n, 1 / fleet.n))


def information(fleet: Fleet, partition: Partition, best: Columns) -> MixInformation:
    now = float(best["expected"])
    gains = partition.gains(now, best["by_cell"])
    noise = gains.pop(NOISE)
    inputs: dict[str, dict[str, float]] = {}
    for key, value in gains.items():
        number, _, factor = key.partition(":")
        inputs.setdefault(fleet.names[int(number)], {})[factor] = value
    # Learning all of a species' inputs is worth at least as much as learning any one.
    species = {name: max(found.values()) for name, found in inputs.items()}
    objective = fleet.parts[0].ensemble.settings.objective
    return MixInformation(
        utility=f"Total {objective} over today's if no protected species is below its limit, and no gain if one is.",
        unit="today",
        expected_utility=now,
        total=gain(now, float(best["by_draw"].mean())),
        factors=species,
        inputs={name: {key: x for key, x in found.items() if key != _WHOLE} for name, found in inputs.items()},
        noise=noise,
    )

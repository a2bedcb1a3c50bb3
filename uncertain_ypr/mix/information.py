"""Which species, and which of its inputs, are most worth measuring."""

import numpy as np

from uncertain_ypr.advice.fleet import Fleet
from uncertain_ypr.advice.information import (
    NOISE,
    Lesson,
    Partition,
    cells,
    factor_cells,
    noise_cells,
    value_of_information,
)
from uncertain_ypr.advice.search import Region, bearable_efforts
from uncertain_ypr.runner import Runner
from uncertain_ypr.summary.mix import MixInformation
from uncertain_ypr.support.arrays import Indices

_CANCELLING = frozenset({"Winf", "a"})  # catch and price do not, as they set a species' share


def mix_partition(runner: Runner, fleet: Fleet) -> Partition:
    labels, draws = dict[Lesson, Indices](), np.arange(fleet.n)
    for i, (part, bearable) in enumerate(zip(fleet.parts, bearable_efforts(runner, fleet), strict=True)):
        by_row = factor_cells(part.stock, bearable, _CANCELLING)
        labels |= {Lesson(i, factor): own[part.rows] for factor, own in by_row.items()}
        if by_row:
            targets = [bearable[part.rows], part.stock.best_gear[part.rows]]
            labels[Lesson(i, None)] = cells(np.column_stack(targets), draws, targets)
    labels[NOISE] = noise_cells(fleet.n, draws, fleet.parts[0].stock.plan.seed)
    return Partition.of(labels, fleet.weights)


def mix_information(region: Region, partition: Partition) -> MixInformation:
    assert region.utilities
    fleet = region.fleet
    found = value_of_information(partition, region.utilities, fleet.weights)
    species: dict[str, float] = {}
    inputs: dict[str, dict[str, float]] = {}
    for lesson, value in found.lessons.items():
        name = fleet.names[lesson.species]
        species.setdefault(name, value)  # the largest, as learning all its inputs is worth at least any one
        own = inputs.setdefault(name, {})
        if lesson.factor is not None:
            own[lesson.factor] = value
    objective = fleet.settings.objective
    return MixInformation(
        utility=f"Total {objective} over today's if no protected species is below its limit, and no gain if one is.",
        unit="today",
        expected_utility=found.expected_utility,
        total=found.total,
        factors=species,
        inputs=inputs,
        noise=found.noise,
    )

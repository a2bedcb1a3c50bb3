"""Which species hold the fishery back, and what each would want alone."""

import numpy as np

from uncertain_ypr.summary.mix import Protection, Setting

from .region import FleetRegion


def _without(region: FleetRegion, protected: list[int], species: int) -> list[int]:
    """The other parts of the same stock go too."""
    parts = region.fleet.parts
    return [i for i in protected if parts[i].plan.stock != parts[species].plan.stock]


def hopeless(region: FleetRegion) -> list[int]:
    """The fewest protected species that must be given up for any measure to be safe."""
    protected, least = region.fleet.protected, region.fleet.measures.usable[0]
    sets = {tuple(i for i in protected if row[i] < least) for row in region.highest[:-1]}
    return list(min(sorted(sets), key=lambda lost: (len(lost), -region.best([i for i in protected if i not in lost]))))


def protection(region: FleetRegion, protected: list[int]) -> list[Protection]:
    found = []
    for i in range(len(region.fleet.parts)):
        others = _without(region, protected, i)
        cost = region.best(others) - region.best([*protected, i])
        without = region.setting(region.choices(others).get("recommended"))
        found.append(Protection(cost=cost if np.isfinite(cost) else None, without=without))
    return found


def limiting(region: FleetRegion, protected: list[int], costs: list[Protection]) -> list[int]:
    """Those without which the best safe total or the recommendation would be another, the costliest first."""
    advised = region.setting(region.choices(protected).get("recommended"))
    found = [i for i in protected if costs[i].cost or costs[i].without != advised]
    if not found and region.best([]) > (best := region.best(protected)):  # several bind at the same round effort
        alone = {i: region.best([i]) for i in protected}
        found = [i for i in protected if alone[i] == max(min(alone.values()), best)] or [
            min(alone, key=alone.__getitem__)
        ]
    return sorted(found, key=lambda i: -(costs[i].cost or 0))


def alone(region: FleetRegion, species: int) -> Setting | None:
    """What would be recommended if the fleet caught nothing else."""
    own = region.own[:, species]
    return region.setting(region.choices([species], own).get("recommended"), own)

"""A mixed fishery of 5 and of 50 species, with smaller samples than the defaults so that both finish in minutes."""

import copy

from common import Row, command, ratio, shipped


def _fishery(count):
    """The example's species, repeated with slightly different growth."""
    fishery = shipped("mixed")
    species = [copy.deepcopy(fishery["species"][i % 5]) for i in range(count)]
    for i, entry in enumerate(species):
        entry |= {"name": f"Species {i + 1}"}
        entry["parameters"]["K"] *= 1 + i / 500
    return fishery | {"species": species, "sampling": {"n": 500}, "sensitivity": {"n": 256}, "advice": {"n": 256}}


def rows():
    (few, _), (many, memory) = (command(_fishery(count)) for count in (5, 50))
    yield ratio("50 species, against 5", many, few, most=10)
    yield Row("Peak memory of those 50 species, in GiB", "", memory, most=2)

"""A mixed fishery of 5 and of 50 species, with smaller samples than the defaults so that both finish in minutes."""

import copy

from common import Row, command, shipped


def _fishery(count):
    """The example's species, repeated with slightly different growth."""
    fishery = shipped("mixed")
    species = [copy.deepcopy(fishery["species"][i % 5]) for i in range(count)]
    for i, entry in enumerate(species):
        entry |= {"name": f"Species {i + 1}"}
        entry["parameters"]["K"] *= 1 + i / 500
    return fishery | {"species": species, "sampling": {"n": 500}, "sensitivity": {"n": 256}, "advice": {"n": 256}}


ROWS = TIME, MEMORY = Row("50 species, against 5", most=10), Row("Peak memory of those 50 species, in GiB", most=2)


def rows():
    (few, _), (many, memory) = (command(_fishery(count)) for count in (5, 50))
    yield TIME.cost(many, few)
    yield MEMORY.figure(memory)

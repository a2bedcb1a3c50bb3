"""Whole commands with very many draws."""

from common import Row, command, sized

ROWS = FEW_OUTPUTS, ALL_OUTPUTS, MEMORY = (
    Row("10^7 draws against 10^6, haputhantri.toml", most=11),
    Row("10^7 draws against 10^6, sirm.toml with all default outputs", most=11),
    Row("Peak memory of those 10^7 draws, in GiB", most=1.5),
)


def rows():
    (small, _), (large, _) = (command("haputhantri", *sized(n)) for n in (10**6, 10**7))
    yield FEW_OUTPUTS.cost(large, small)
    (small, _), (large, memory) = (command("sirm", f"sampling.n={n}") for n in (10**6, 10**7))
    yield ALL_OUTPUTS.cost(large, small)
    yield MEMORY.figure(memory)

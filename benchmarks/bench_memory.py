"""Whole commands with very many draws."""

from common import Row, command, ratio, sized


def rows():
    (small, _), (large, _) = (command("haputhantri", *sized(n)) for n in (10**6, 10**7))
    yield ratio("10^7 draws against 10^6, haputhantri.toml", large, small, most=11)
    (small, _), (large, memory) = (command("sirm", f"sampling.n={n}") for n in (10**6, 10**7))
    yield ratio("10^7 draws against 10^6, sirm.toml with all default outputs", large, small, most=11)
    yield Row("Peak memory of those 10^7 draws, in GiB", "", memory, most=1.5)

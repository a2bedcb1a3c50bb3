"""Start compiling what a study will need."""

from uncertain_ypr.mix.fishery import Fishery, species_of
from uncertain_ypr.models.compiled import needs_full_kernels
from uncertain_ypr.models.kernels.ahead import compile_ahead
from uncertain_ypr.models.kernels.jit import compilers
from uncertain_ypr.models.setup import setup_of
from uncertain_ypr.study.study import Study, scenarios_of


def warm_up(study: Study | Fishery) -> bool:
    """Whether anything is being compiled. Whatever this misses is compiled when it is first called."""
    entries: dict[tuple[str, bool], None] = {}
    for own in [member.study for member in species_of(study)] if isinstance(study, Fishery) else [study]:
        for setup in map(setup_of, (own, *scenarios_of(own))):
            follows = own.advice and setup.has("F") and setup.has_gear and not setup.relative_time
            names = [*["fits"] * bool(own.lengths), "solve", *["paths"] * bool(follows)] * (not setup.model.is_opaque)
            entries |= {(name, needs_full_kernels(setup, setup.model.family)): None for name in names}
    compile_ahead(entries)
    return any(compiler.poll() is None for compiler in compilers.values())

"""Start compiling what a study will need."""

from uncertain_ypr.mix.fishery import Fishery, species_of
from uncertain_ypr.models.curves.compiled import needs_full_kernels
from uncertain_ypr.models.kernels.ahead import compile_ahead
from uncertain_ypr.models.kernels.jit import compilers
from uncertain_ypr.models.parameters.setup import Setup, setup_of
from uncertain_ypr.study.study import Study, scenarios_of


def _kernel_names(study: Study, setup: Setup) -> list[str]:
    """In the order in which a run needs them. A user's model has none."""
    if setup.model.is_opaque:
        return []
    fit, solve = ("fit_gears", "solve_gears") if setup.gears else ("fits", "solve")
    names = [fit, solve] if study.all_lengths else [solve]
    if study.advice and setup.has("F") and setup.has_gear and not setup.relative_time:
        names.append("paths")
    return names


def warm_up(study: Study | Fishery) -> bool:
    """Whether anything is being compiled. Whatever this misses is compiled when it is first called."""
    entries: dict[tuple[str, bool], None] = {}
    studies = [member.study for member in species_of(study)] if isinstance(study, Fishery) else [study]
    for own in studies:
        for setup in map(setup_of, (own, *scenarios_of(own))):
            for name in _kernel_names(own, setup):
                entries[name, needs_full_kernels(setup, setup.model.family)] = None
    compile_ahead(entries)
    return any(compiler.poll() is None for compiler in compilers.values())

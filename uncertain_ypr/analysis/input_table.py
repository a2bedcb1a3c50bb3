"""The inputs and the model as they were understood, in words and with units."""

import numpy as np

from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.outputs.catalogue import output
from uncertain_ypr.models.parameters.setup import Setup
from uncertain_ypr.sampling.designs import unit_points
from uncertain_ypr.summary.outputs import Input, Label
from uncertain_ypr.support.names import either

_TAILS = np.array([0.05, 0.95])
_SAMPLE = 2**14
_OF_ALL_GEARS = {"F": "Current F of all gears, at its peak", "F_M": "Current F of all gears over M, at its peak"}


def unit_text(unit: str, setup: Setup) -> str:
    units = setup.study.units
    weight = "fraction of Winf" if setup.relative_yield else units.weight
    biomass = "fraction of Winf/K" if setup.relative_time else weight
    return unit.format_map(units.named | {"yield": weight, "fish": weight, "biomass": biomass})


def output_labels(names: list[str], setup: Setup) -> dict[str, Label]:
    labels = {name: output(name).label for name in names} | (_OF_ALL_GEARS if setup.gears else {})
    return {name: Label(label=labels[name], unit=unit_text(output(name).unit, setup)) for name in names}


def _number(value: float | list[float]) -> str:
    return "[" + ", ".join(map(_number, value)) + "]" if isinstance(value, list) else f"{value:g}"


def citation(name: str, estimator: str) -> str:
    """Without brackets around the year, as it goes into brackets itself."""
    return ESTIMATORS[name][estimator].source.replace("(", "").replace(")", "")


def _form(name: str, parameter: Parameter, job: Job) -> str:
    said = {"dist", "percent", "value", "estimator"}  # the keys that need not be listed after the first words
    if estimate := job.inputs.estimates.get(name):
        parts = [
            f"{key} ({citation(name, key)}), sdlog {sdlog:.3g}"
            for key, sdlog in zip(estimate.keys, estimate.sdlogs, strict=True)
        ]
        text = "estimated by " + "; or ".join(parts)
        said.add("sdlog")
    elif name in job.inputs.fixed:
        return "fixed"
    elif parameter.percent:
        text = f"uniform ±{parameter.percent:g}%"
    elif parameter.dist:
        text = parameter.dist
    elif parameter.min is not None or parameter.max is not None:
        text = "one of"  # its limits are listed before its values
    else:
        text = f"one of {_number(parameter.values or [])}"
        said.add("values")
    keys = [f"{key} {_number(value)}" for key, value in parameter if value is not None and key not in said]
    ranks = [
        f"rank correlation {item.rank:g} with {either(set(item.between) - {name})}"
        for item in job.model.setup.study.correlations
        if name in item.between
    ]
    return ", ".join([text, *keys, *ranks])


def input_table(job: Job, unused: list[str]) -> dict[str, Input]:
    """Each parameter's centre and its 5% and 95% points: exact if it has its own distribution, else from a sample."""
    inputs, setup = job.inputs, job.model.setup
    sample = inputs.values(unit_points("sobol", inputs.dimensions, _SAMPLE, 0, "inputs"), _SAMPLE)
    from_tables = {name: source.description for source in inputs.sources for name in source.names}
    table = {}
    for name in inputs.names:
        if name in inputs.marginals:
            tails = inputs.marginals[name].quantile(_TAILS)
        else:
            tails = np.nanquantile(sample[name], _TAILS)
        form = from_tables.get(name) or _form(name, setup.study.all_parameters[name], job)
        table[name] = Input(
            label=setup.study.term(name).label, unit=unit_text(setup.study.term(name).unit, setup),
            form=form, centre=inputs.centre[name],
            q05=tails[0], q95=tails[1], used=name not in unused,
        )  # fmt: skip
    return table

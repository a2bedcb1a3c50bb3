"""The wording of what is wrong with the built-in sources of draws, or doubtful. Another source may word its own."""

from collections.abc import Sequence
from pathlib import Path

from uncertain_ypr.errors import fault, warning
from uncertain_ypr.inputs.keys.glossary import Domain, Term
from uncertain_ypr.support.names import either

# Any source that reads columns


@fault
def scale_without_column(key: str, name: str, files: Sequence[str]) -> str:
    return f"{key}: {name} is not among the columns that are read from {either(files, 'and')}."


@fault
def logit_in_doubt(path: Path, header: str) -> str:
    return (
        f'{path}: say which logit "{header}" is: scales = {{ steepness = "logit" }} for '
        'that of h, or "logit_steepness" for that of (h - 0.2)/0.8.'
    )


@warning("unit_differs")
def unit_differs(path: Path, header: str, unit: str, study_unit: str) -> str:
    return (
        f'{path.name}: the unit of "{header}" is {unit}, but its values are taken as they '
        f"stand, in the study's ({study_unit}). Convert the column, and change its header."
    )


# [[draws]]


@fault
def file_named_twice(key: str, files: Sequence[str]) -> str:
    return f"{key}: {either(files, 'and')} name one file twice. List each once."


@warning("impossible_rows")
def some_rows_impossible(path: Path, name: str, term: Term, count: int, rows: int, line: int, value: float) -> str:
    """``line`` and ``value`` are those of the first."""
    return (
        f"{path.name}: {name} must be {term.domain}, but is not in {count:,} "
        f"of {rows:,} rows (line {line} has {value:g})."
    )


@fault
def many_rows_impossible(path: Path, name: str, term: Term, count: int, rows: int, line: int, value: float) -> str:
    found = some_rows_impossible(path, name, term, count, rows, line, value).message
    return f"{found} Check the column and its scale. {term.hint}".rstrip()


@warning("t_anchor_as_t0")
def t_anchor_as_t0(path: Path, header: str) -> str:
    return (
        f"t0 is read from the column {header}, which is the time of year at which a "
        "length-frequency curve crosses zero length, and not an age. Leave t0 out, or use its estimator."
    )


@warning("row_numbers")
def column_of_row_numbers(path: Path, header: str, rows: int) -> str:
    return f'{path.name}: "{header}" counts from 1 to {rows:,}, as row numbers do. Check the header.'


@warning("few_rows")
def few_rows(files: Sequence[str], rows: int) -> str:
    return f"There are only {rows} usable rows in {either(files, 'and')}, which may understate the uncertainty."


# [[multivariate]]


@fault
def row_not_named_once(path: Path, name: str, count: int) -> str:
    return f'{path}: one column must name each row once, but {count} rows are "{name}".'


@fault
def mean_column_in_doubt(path: Path) -> str:
    return f'{path}: it is not clear which column holds the means. Name it with mean = "...".'


@fault
def mean_or_covariance_missing(path: Path, names: Sequence[str]) -> str:
    return f"{path}: a mean or a covariance of {either(names, 'and')} is missing."


@fault
def covariance_not_symmetric(path: Path) -> str:
    return f"{path}: the covariance matrix is not symmetric. Check its rows and columns."


@fault
def covariance_not_definite(path: Path, names: Sequence[str]) -> str:
    return (
        f"{path}: the covariance of {either(names, 'and')} is not positive definite. "
        "Export it with more digits, or leave out a parameter that the others determine."
    )


@fault
def t0_on_log_scale(path: Path) -> str:
    return f"{path}: t0 can be negative, so it has no log scale. Give it under [parameters]."


@warning("temperature_not_log")
def temperature_not_log(path: Path) -> str:
    return f"{path.name}: temperature was read in °C and not as a logarithm, as FishLife gives it."


@fault
def centre_impossible(path: Path, name: str, value: float, domain: Domain) -> str:
    return (
        f"{path}: the centre of {name} is {value:g}, but {name} must be {domain}. "
        'Check scale: FishLife\'s tables need scale = "log".'
    )

"""The wording of what can be wrong with a study as a whole, and with a table of stocks."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from uncertain_ypr.errors import Fault, fault, warning
from uncertain_ypr.inputs.keys.glossary import AGEMAX, Domain, ambiguity
from uncertain_ypr.inputs.keys.header_units import AGE, CATCH, COEFFICIENT, LENGTH, PRICE, RATE, TEMPERATURE, WEIGHT
from uncertain_ypr.support.names import either, quoted, suggestion

# A study


@fault
def study_is_no_dictionary(found: type) -> str:
    return f"a study must be a dictionary of tables; found {found.__name__}."


@fault
def format_too_new(key: str, found: int, newest: int) -> str:
    return f"{key}: found {found}, but this version reads up to {newest}. Upgrade uncertain-ypr."


@fault
def one_stock_needed(key: str) -> str:
    return (
        f"{key}: this is a mixed fishery, but the study of one stock is needed here. "
        "A fishery is run with the command run, or with load_study or Fishery.from_dict."
    )


@fault
def model_unusable(key: str, cause: Fault) -> str:
    return f"{key}: {cause}"


@fault
def no_such_output(key: str, name: str, known: Collection[str]) -> str:
    return f'{key}: found "{name}". {suggestion(name, known, quantities=True)}'


# A table of stocks


@fault
def too_many_stocks(path: Path, n: int, most: int) -> str:
    return f"{path} has {n:,} stocks, and the limit is {most:,}. Split it."


@warning("same_lengths")
def same_lengths(path: Path, lengths_file: str) -> str:
    return f'{path.name} has no column "lengths", so every stock is fitted to {lengths_file}.'


@warning("encoding_guessed")
def encoding_guessed(path: Path) -> str:
    return f"{path.name} is not Unicode and was read as Windows-1252. If names look wrong, give --encoding."


# Its rows


@fault
def row_has_no_name() -> str:
    return "the row has no name."


@fault
def stock_name_used_twice(first_line: int) -> str:
    return f"the name is already used on line {first_line}."


@fault
def cell_impossible(name: str, value: float, domain: Domain) -> str:
    return f"{name} is {value:g}, but it must be {domain}."


@fault
def cell_missing(name: str) -> str:
    return f"{name} is missing. The template's value is for another stock, so it is not used."


@fault
def monthly_catch_in_template(key: str) -> str:
    return (
        f"{key}: these landings are those of one stock, so they cannot raise the lengths of each stock in the table. "
        "Leave the key out, or give this stock a study of its own."
    )


@fault
def lengths_cell_missing() -> str:
    return "lengths is missing. The template's file is for another stock, so it is not used."


@fault
def neither_yes_nor_no(key: str, cell: str) -> str:
    return f'{key}: found "{cell}", but it must be yes or no.'


@fault
def distribution_cannot_move(key: str) -> str:
    return f"{key}: the template's distribution cannot be moved. Give it there by mean and sd."


@warning("value_estimated")
def value_estimated(name: str, line: int, file: str) -> str:
    return f"{name} is missing on line {line} of {file}, so it was estimated."


# Its columns. They are chosen by keys if the table is ``in_mix``, and by options of the command in a batch.

_EXAMPLE_UNITS = {
    LENGTH: ("mm", "cm", "m", "in"),
    WEIGHT: ("g", "kg", "lb"),
    RATE: ("per year", "per month", "per day"),
    AGE: ("years", "months", "days"),
    CATCH: ("t", "kg", "lb"),
    PRICE: ("per t", "per kg"),
    COEFFICIENT: ("g, cm", "g, mm", "kg, cm"),
    TEMPERATURE: ("°C",),
}


class ColumnUnits(NamedTuple):
    """A parameter's ``kind`` of unit as the glossary has it, the unit in the header if any, and the study's."""

    kind: str
    in_header: str | None
    in_study: str


def _to_read(header: str, name: str, in_mix: bool) -> str:
    if in_mix:
        return f'columns = {{ {name} = "{header}" }}'
    return f'--column "{header}={name}"'


def _to_ignore(headers: Sequence[str], in_mix: bool) -> str:
    each = [f'"{header}"' for header in dict.fromkeys(headers)]
    if in_mix:
        return f"ignore = [{', '.join(each)}]"
    return " ".join(f"--ignore {header}" for header in each)


def _leave_out(header: str, in_mix: bool) -> str:
    return f"leave it out with {_to_ignore([header], in_mix)}"


def _how_to_state_unit(header: str, name: str, units: ColumnUnits, in_mix: bool) -> str:
    setting = _to_read(header, name, in_mix)
    if units.kind not in _EXAMPLE_UNITS:
        return f"If its values are {name} as a study takes it, give {setting}."
    if units.in_header:
        return f"If it is {name} ({units.in_header}), give {setting}."
    examples = quoted((f"{name} ({unit})" for unit in _EXAMPLE_UNITS[units.kind]), "or")
    return (
        f"Put its unit in the header, as in {examples}; or, if its values are in the study's unit "
        f"({units.in_study}), give {setting}."
    )


@fault
def named_header_absent(path: Path, header: str, name: str | None, headers: Sequence[str], in_mix: bool) -> str:
    """``name`` is the parameter that the column was to give, or None if it was to be ignored."""
    setting = _to_ignore([header], in_mix) if name is None else _to_read(header, name, in_mix)
    return f"{path}: {setting}: there is no such column. There are {quoted(filter(None, headers))}."


@fault
def column_for_no_parameter(path: Path, header: str, name: str, in_mix: bool) -> str:
    remedy = ambiguity(name) or f"Write {_to_read('HEADER', 'PARAMETER', in_mix)}."
    return f"{path}: {_to_read(header, name, in_mix)}: {name} is not a parameter. {remedy}"


@fault
def named_header_repeats(path: Path, header: str, name: str, n: int, in_mix: bool) -> str:
    return f"{path}: {_to_read(header, name, in_mix)}: {n} columns have that header. Rename one."


@fault
def rival_headers(path: Path, name: str, headers: Sequence[str], in_mix: bool) -> str:
    if len(set(headers)) < len(headers):
        choice = "Rename one"
    else:
        choice = f"Choose one, as with {_to_read(headers[0], name, in_mix)}"
    return (
        f"{path}: {name} is ambiguous, as there are columns {quoted(headers)}. "
        f"{choice}, or read none with {_to_ignore(headers, in_mix)}."
    )


@fault
def no_column_of_names(path: Path, in_mix: bool) -> str:
    return f'{path}: it has no column of names. Add one headed "stock", or give {_to_read("HEADER", "stock", in_mix)}.'


@fault
def header_has_two_meanings(path: Path, header: str, stem: str, in_mix: bool) -> str:
    """``stem`` is the header without its unit."""
    return (
        f'{path}: the column "{header}" is ambiguous. {ambiguity(stem)} '
        f"Say which with {_to_read(header, 'NAME', in_mix)}, or {_leave_out(header, in_mix)}."
    )


@fault
def column_may_end_the_cohort(path: Path, header: str, name: str, in_mix: bool) -> str:
    if name == "tmax":
        seen = f"the oldest fish seen, give {_to_read(header, 'longevity', in_mix)}"
    else:
        seen = f"the largest fish seen, {_leave_out(header, in_mix)}"
    return (
        f'{path}: the column "{header}" is ambiguous. If it is {seen}. If no fish lives beyond it, so that it ends '
        f"the cohort, give {_to_read(header, name, in_mix)}."
    )


@fault
def column_may_be_a_parameter(path: Path, header: str, name: str, units: ColumnUnits, in_mix: bool) -> str:
    return (
        f'{path}: the column "{header}" cannot be read safely. Did you mean {name}? '
        f"{_how_to_state_unit(header, name, units, in_mix)} If it is not {name}, {_leave_out(header, in_mix)}."
    )


def _agemax_is_not_longevity(header: str, in_mix: bool) -> str:
    return (
        f'the column "{header}" is not read as longevity. {AGEMAX} '
        f"If it is the age of the oldest fish that were aged, give {_to_read(header, 'longevity', in_mix)}."
    )


@warning("agemax_not_read")
def agemax_not_read(path: Path, header: str, in_mix: bool) -> str:
    return f"{path.name}: {_agemax_is_not_longevity(header, in_mix)}"


@fault
def M_from_the_templates_longevity(path: Path, header: str, in_mix: bool) -> str:
    return (
        f"{path}: {_agemax_is_not_longevity(header, in_mix)} "
        "If not, the stocks' M would come from the template's longevity: "
        'write M = { estimator = "hamel_cope_k" } there.'
    )


@fault
def column_for_a_drawn_parameter(path: Path, header: str, name: str, drawn: str, in_mix: bool) -> str:
    return (
        f"{path}: the template draws {drawn} from a file, so no column can set {name}: "
        f"give {_to_ignore([header], in_mix)}."
    )


@fault
def column_under_another_name(path: Path, header: str, name: str, in_template: str, in_mix: bool) -> str:
    return (
        f"{path}: the template has an uncertain {in_template}, but the column is {name}. "
        f"Use one name in both, or give {_to_ignore([header], in_mix)}."
    )


@fault
def line_of_units(path: Path, line: int, header: str, unit: str) -> str:
    return f'{path}: line {line} holds units. Put each in its header, as in "{header} ({unit})", and delete the line.'


@fault
def column_states_no_unit(path: Path, header: str, name: str, units: ColumnUnits, converted: str, in_mix: bool) -> str:
    """``converted`` is the header of a column that is in another unit than the study's."""
    return (
        f'{path}: the column "{header}" states no unit, and "{converted}" is not in the study\'s. '
        f"{_how_to_state_unit(header, name, units, in_mix)}"
    )


def _growth_is_the_templates(names: Sequence[str]) -> str:
    return f"no column gives {either(names)}, so every stock has the template's growth."


@warning("same_growth")
def same_growth(path: Path, names: Sequence[str]) -> str:
    return f"{path.name}: {_growth_is_the_templates(names)}"


@fault
def growth_may_be_unread(path: Path, names: Sequence[str], unread: Sequence[str], in_mix: bool) -> str:
    return (
        f"{path}: {_growth_is_the_templates(names)} There are numbers in {quoted(unread)}, which would not be read. "
        f"If one is growth, name it, as with {_to_read('HEADER', names[0], in_mix)}. "
        f"If none is, give {_to_ignore(unread, in_mix)}."
    )


@warning("columns_ignored")
def columns_ignored(path: Path, headers: Sequence[str]) -> str:
    return f"{path.name}: no parameter is called {quoted(dict.fromkeys(headers), 'or')}, so that was not read."


def length_types(types: Sequence[tuple[str, str]]) -> str:
    """Each header comes with its type of length."""
    return either((f'{kind} in "{header}"' for header, kind in types), "and")


@warning("length_types_mixed")
def length_types_mixed(path: Path, types: Sequence[tuple[str, str]]) -> str:
    return (
        f"{path.name}: the lengths are of different types: {length_types(types)}. "
        "One type is not converted to another, so their ratios are off, and SPR with them. Convert them to one type."
    )


@fault
def template_has_gears(key: str) -> str:
    return (
        f"{key}: a table of stocks gives each one F and one gear, so it cannot fill a template with several. "
        "Give each of these stocks a study of its own."
    )


@fault
def nothing_to_fit(tables: Sequence[str]) -> str:
    return f"There is nothing to fit. Give {either(f'[{table}]' for table in tables)}, with the file of your fish."


@fault
def template_has_fit(key: str) -> str:
    return (
        f"{key}: a template cannot have [{key}], as one sheet of fish would serve every stock. Give each stock a study "
        "of its own, or put what uncertain-ypr fit finds into the table."
    )

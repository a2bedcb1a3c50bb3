"""The wording of what can be wrong with a study as a whole, and with a table of stocks."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from uncertain_ypr.errors import Fault, fault, warning
from uncertain_ypr.inputs.keys.gear import GEAR_PARAMETERS
from uncertain_ypr.inputs.keys.glossary import AGEMAX, AT, Domain, ambiguity, own_name, split_name
from uncertain_ypr.inputs.keys.header_units import AGE, CATCH, COEFFICIENT, LENGTH, PRICE, RATE, TEMPERATURE, WEIGHT
from uncertain_ypr.support.names import either, nearest, quoted, suggestion

_MOST_STOCKS_NAMED = 5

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


@warning("same_sheet")
def same_sheet(path: Path, file: str, stocks: Sequence[str]) -> str:
    named = quoted(stocks[:_MOST_STOCKS_NAMED]) + (", among others" if len(stocks) > _MOST_STOCKS_NAMED else "")
    return (
        f"{path.name}: {len(stocks)} stocks name the sheet {file}, so they are fitted to the same fish: {named}. "
        "If that is not meant, give each a file with only its own fish."
    )


@warning("same_shares")
def same_shares(path: Path) -> str:
    return f'{path.name} has no columns "share@GEAR", so every stock has the template\'s shares of the landings.'


@warning("same_value_in_fits")
def same_value_in_fits(path: Path, name: str, fit: str, is_held: bool) -> str:
    effect = f"holds {name} at the template's value" if is_held else f"has the template's prior for {name}"
    return f'{path.name} has no column "{name}", so the fit of {fit} {effect} for every stock.'


def note_on_column_for_fit(header: str, name: str, fit: str, is_held: bool) -> str:
    if is_held:
        return f'The fit of {fit} holds {name} at the value in "{header}".'
    return f'"{header}" is the centre of the prior for {name} in the fit of {fit}.'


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
def sheet_cell_missing(name: str) -> str:
    return f"{name} is missing. The template's file is for another stock, so it is not used."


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
        key = f'"{name}"' if AT in name else name
        return f'columns = {{ {key} = "{header}" }}'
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


# The columns of gears and of fits


@fault
def no_such_gear_column(
    path: Path, header: str, typed: str, names: Sequence[str], gears: Sequence[str], in_mix: bool
) -> str:
    """``typed`` is the header, or the name that the user chose for the column. ``names`` are what a gear can have."""
    name, gear = split_name(typed)
    close = nearest(gear, gears)
    guess = f"Did you mean {own_name(name, close)}? " if close and close != gear and name in names else ""
    return (
        f'{path}: the column "{header}" cannot be read as a gear\'s. {guess}Write NAME@GEAR, where GEAR is '
        f"{quoted(gears, 'or')} and NAME is {either(names)}; or {_leave_out(header, in_mix)}."
    )


@fault
def column_names_no_gear(path: Path, header: str, name: str, gears: Sequence[str], in_mix: bool) -> str:
    own = name if name in GEAR_PARAMETERS else "F"
    return (
        f'{path}: the column "{header}" names no gear, but each gear of the template has its own {own}. Give a column '
        f"for each gear that differs, such as {quoted(own_name(own, gear) for gear in gears)}, "
        f"or {_leave_out(header, in_mix)}."
    )


@fault
def gear_is_fitted_to_lengths(path: Path, header: str, in_mix: bool) -> str:
    return (
        f'{path}: the column "{header}" cannot be used, as the template fits each gear\'s F to its lengths and its '
        f"share. Give the template's gears F in place of those, or {_leave_out(header, in_mix)}."
    )


@fault
def share_needs_lengths(path: Path, header: str, in_mix: bool) -> str:
    return (
        f'{path}: the column "{header}" cannot be used, as the template gives each gear its F. '
        f"Give the template's gears share and lengths in place of F, or {_leave_out(header, in_mix)}."
    )


@fault
def some_shares_lack_a_column(path: Path, lacking: Sequence[str]) -> str:
    return (
        f"{path}: it has the shares of some gears, but no column {quoted(lacking, 'or')}. The template's share is for "
        "another stock, and may be on another scale. Give a column for every gear."
    )


@fault
def shares_differ_in_unit(path: Path, headers: Sequence[str]) -> str:
    return f"{path}: the columns {quoted(headers)} do not state the same unit. Give all shares in one unit."


@fault
def no_column_of_sheets(path: Path, name: str, file: str, in_mix: bool) -> str:
    for_all_gears = ' A column "lengths" serves gears that share one sheet.' if AT in name else ""
    return (
        f"{path}: no column \"{name}\" names each stock's file, and the template's {file} cannot serve every stock. "
        f"Add that column, or choose one that names files with {_to_read('HEADER', name, in_mix)}.{for_all_gears}"
    )


@fault
def lengths_serve_no_gear(path: Path, header: str, in_mix: bool) -> str:
    return (
        f'{path}: no gear would read the sheets in the column "{header}". A gear reads them only if it has share and '
        f"lengths in the template, and no other column of its own. Change that, or {_leave_out(header, in_mix)}."
    )


@fault
def gears_have_separate_sheets(path: Path, header: str, gears: Sequence[str]) -> str:
    columns = quoted(own_name("lengths", gear) for gear in gears)
    return (
        f'{path}: the column "{header}" names one sheet for several gears, but in the template they have separate '
        f"files. Give the columns {columns} in its place, or give those gears one file in the template, each with "
        "its own where."
    )


@fault
def template_lacks_fit(path: Path, header: str, fit: str, in_mix: bool) -> str:
    return (
        f'{path}: the column "{header}" names sheets of fish, but the template has no [{fit}] to read them. '
        f"Add [{fit}] there with one stock's file, or {_leave_out(header, in_mix)}."
    )


@warning("sheets_not_read")
def sheets_not_read(path: Path, header: str, fit: str) -> str:
    return (
        f'{path.name}: the column "{header}" names sheets of fish, but the template has no [{fit}], so nothing is '
        f"fitted to them. To fit each stock, add [{fit}] to the template with one stock's file."
    )


@fault
def column_for_a_fitted_parameter(path: Path, header: str, name: str, fit: str, in_mix: bool) -> str:
    return (
        f'{path}: the template\'s [{fit}] can fit {name}, so it is not clear what the column "{header}" is for. '
        f"Give {name} under the template's [parameters]: a distribution makes each cell the centre of a prior, and a "
        f"number holds {name} at each cell. To use the fish alone, {_leave_out(header, in_mix)}."
    )


@fault
def a_cannot_be_converted(path: Path, header: str, unit: str) -> str:
    return (
        f'{path}: the column "{header}" cannot be converted, as that needs b, which the template\'s [weight] fits. '
        f"Give it for lengths in {unit}, or give b as a number under the template's [parameters]."
    )


# A study of fits alone


@fault
def nothing_to_fit(tables: Sequence[str]) -> str:
    return f"There is nothing to fit. Give {either(f'[{table}]' for table in tables)}, with the file of your fish."

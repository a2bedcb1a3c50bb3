"""The wording of what the page refuses, and of a study's faults where the form needs other words than a file."""

from collections.abc import Callable, Sequence
from pathlib import Path

from uncertain_ypr.errors import Fault, fault
from uncertain_ypr.support.names import either, quoted


def _megabytes(size: int) -> str:
    return f"{size / 1e6:g} MB"


# Starting and running


@fault
def port_unusable(port: int, error: OSError) -> str:
    cause = (error.strerror or "").partition(" (while")[0]  # Python adds the address, which says nothing new
    return f"port {port} cannot be used ({cause}). Leave --port out to get a free one."


@fault
def form_has_faults() -> str:
    return "Mend the marked fields first."


@fault
def program_failed(error: Exception) -> str:
    return f"A fault in the program: {type(error).__name__}: {error}"


@fault
def request_failed(error: Exception) -> str:
    return f"{program_failed(error)}. What you typed is kept."


@fault
def run_ended_silently() -> str:
    return "The run ended without a reason. The computer may be out of memory."


@fault
def workspace_lost(exceeded: int | None) -> str:
    """``exceeded`` is the limit in bytes for which it had to make room, or None if the app was closed."""
    if exceeded is None:
        cause = "removed when the app was last closed"
    else:
        cause = f"removed while the tab was away, as all tabs together held over {exceeded / 1e9:g} GB"
    return f"Any uploads and results of this tab were {cause}. What you typed is kept. Upload and run again."


# Uploads. Limits are in bytes.


@fault
def upload_too_large(limit: int) -> str:
    return f"That is more than the limit of {_megabytes(limit)}. Leave out what the study does not need."


@fault
def tab_is_full(limit: int) -> str:
    return f"This tab holds over {_megabytes(limit)} of files. Save the study, and open it in a new tab."


@fault
def zip_too_large(name: str, limit: int) -> str:
    return f"{name} unpacks to over {_megabytes(limit)}, which is the limit."


@fault
def zip_damaged(name: str, error: Exception) -> str:
    return f"{name} cannot be unpacked ({error})."


@fault
def too_large_for_a_study(path: Path, limit: int) -> str:
    return f"{path.name} is over {_megabytes(limit)}, so it is no study file."


@fault
def study_cannot_be_opened(path: Path, cause: Fault) -> str:
    return f"{path.name}: {cause}"


@fault
def not_a_table(key: str) -> str:
    return f"{key}: it must be a table."


@fault
def not_a_list_of_tables(key: str) -> str:
    return f"{key}: it must be a list of tables. Head each with [[double brackets]]."


@fault
def several_studies(names: Sequence[str]) -> str:
    return f'{quoted(names)} are several studies. Open one, or add them all under "A mix of species".'


@fault
def species_file_missing(path: Path) -> str:
    return f"{path.name} is missing. Choose the fishery together with its species' files."


@fault
def species_file_is_a_mix(path: Path) -> str:
    return f"{path.name} is a mixed fishery, but the study of one stock is needed here."


@fault
def mix_added_as_species() -> str:
    return 'That is a mixed fishery already. Use "Open a study" for it.'


@fault
def no_study_among_files() -> str:
    return "No study was among those files. Choose the .toml or .zip that was saved for each species."


# What is typed into a field


@fault
def comma_is_ambiguous(text: str) -> str:
    return f"{text} could be {text.replace(',', '.')} or {text.replace(',', '')}. Write it as one of those."


@fault
def text_is_no_number(text: str) -> str:
    return f'"{text}" is not a number. Write it as 0.35 or 0,35, without a unit.'


@fault
def estimate_needs_lengths() -> str:
    return "It is estimated from the lengths of the catch. Give those, or type a value."


@fault
def field_half_filled(*, is_range: bool) -> str:
    return "Give both ends of the range." if is_range else "Give the percent too."


@fault
def no_columns_chosen() -> str:
    return "Choose the columns to use."


# A study's faults on the form, which has no [parameters] to add to. These take the values of the fault of their code.


def _estimator_needs_inputs(key: str, estimator: str, missing: Sequence[str]) -> str:
    return f"{key}: the estimator {estimator} needs {either(missing, 'and')}. Give that too."


def _parameter_needs_others(key: str, name: str, missing: Sequence[str]) -> str:
    return f"{key}: {name} can only be used with {either(missing, 'and')}. Give that too."


def _recruitment_needs_steepness(key: str) -> str:
    return f"{key}: it needs steepness. Give that too."


def _profit_needs_cost(key: str) -> str:
    return f"{key}: profit needs cost_share. Give that too."


FOR_THE_FORM: dict[str, Callable[..., str]] = {
    "estimator_needs_inputs": _estimator_needs_inputs,
    "parameter_needs_others": _parameter_needs_others,
    "recruitment_needs_steepness": _recruitment_needs_steepness,
    "profit_needs_cost": _profit_needs_cost,
}
# The faults that take a capital once their key is dropped. Many others start with a name, such as tc, which must not.
CAPITALISED = (
    "not_a_choice", "beyond_limit", "wrong_type", "invalid_value",
    "impossible_value", "no_such_estimator", "parameter_missing", "lengths_need_Linf", "seasons_need_K",
    "wrong_number_of_species", "neither_yes_nor_no", "mix_needs_catch",
    "left_empty", "too_few_entries", "too_many_entries", "weight_needs_K",
)  # fmt: skip


def _inside(text: str, places: Sequence[tuple[str, str]]) -> str:
    placed = Fault(text)
    for kind, name in reversed(places):
        placed = placed.inside(kind, name)
    return placed


def _own_words(found: Fault) -> str:
    """Without the species or scenario that it is in."""
    if found.code in FOR_THE_FORM:
        return FOR_THE_FORM[found.code](**found.values)
    text = found.removeprefix(_inside("", found.within))
    if isinstance(cause := found.values.get("cause"), Fault):
        return text.replace(cause, on_the_form(cause))
    return text


def on_the_form(found: Fault) -> str:
    return _inside(_own_words(found), found.within)


def under_its_species(found: Fault) -> str:
    return _inside(_own_words(found), found.within[1:])


def under_its_field(found: Fault) -> str:
    """The field says which key it is about."""
    if found.code == "key_missing":
        return "This is needed."
    text = _own_words(found).removeprefix(f"{found.values['key']}: ")
    return text[0].upper() + text[1:] if found.code in CAPITALISED else text


@fault
def too_many_gears(most: int) -> str:
    return f"A study can have at most {most} gears. Join those that catch like fish."


@fault
def fit_needs_fish() -> str:
    return 'Upload the sheet under "I have measured my own fish", or give a number.'

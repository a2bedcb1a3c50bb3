"""The wording of what can be wrong with a command, and of what can stop one."""

import errno
from collections.abc import Sequence
from pathlib import Path

from uncertain_ypr.errors import fault
from uncertain_ypr.support.names import suggestion


@fault
def unknown_example(name: str, known: Sequence[str]) -> str:
    return f'there is no example "{name}". {suggestion(name, known)}'


@fault
def example_exists(path: Path) -> str:
    return f"{path} already exists. Move it, or run init in another folder."


@fault
def unknown_decimal_mark(found: str) -> str:
    return f'--decimal {found}: it must be "." or ",".'


@fault
def column_option_malformed(found: str) -> str:
    return f"--column {found}: expected HEADER=NAME, such as l50=Lm50."


@fault
def column_option_repeated() -> str:
    return "--column: two headers are given one name. Keep one."


@fault
def app_not_installed() -> str:
    return (
        'the page needs the extra "app". Install it with: pip install "uncertain-ypr[app]" '
        '(in a clone: pip install ".[app]", or make app).'
    )


@fault
def out_of_memory() -> str:
    return "out of memory. Take fewer draws, or list fewer analysis.outputs."


@fault
def system_error(error: OSError) -> str:
    remedy = "The disk is full. Free some space" if error.errno == errno.ENOSPC else "Mend that"
    return f"{error}. {remedy}, and the same command will go on from the work that was finished."


@fault
def interrupted() -> str:
    return "interrupted. The same command will go on from the work that was finished."


COMPILING = "Compiling the model. This takes a minute or so, and later runs do not need it."

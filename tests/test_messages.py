"""A warning or a fault is a code with values and is worded in one place, and a conditional is written as one."""

import ast
import pickle
from pathlib import Path

import pytest
from helpers import ROOT

from uncertain_ypr.errors import StudyError, fault, warning

PACKAGE = ROOT / "uncertain_ypr"
PARTS = sorted({path.relative_to(PACKAGE).parts[0] for path in PACKAGE.rglob("*.py")})


def places(part, is_wrong):
    """The lines of a top-level package or module that break a rule."""
    top = PACKAGE / part
    paths = sorted(top.rglob("*.py")) if top.is_dir() else [top]
    return [
        f"{path.relative_to(PACKAGE)}:{node.lineno}"
        for path in paths
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if is_wrong(node)
    ]


def is_call_of(node, name):
    if not isinstance(node, ast.Call):
        return False
    return name in (getattr(node.func, "id", None), getattr(node.func, "attr", None))


def is_text(node):
    """A literal or an f-string, or something that is put together from one."""
    if isinstance(node, ast.Starred):
        return is_text(node.value)
    if isinstance(node, ast.GeneratorExp | ast.ListComp):
        return is_text(node.elt)
    if isinstance(node, ast.BinOp):
        return is_text(node.left) or is_text(node.right)
    if isinstance(node, ast.IfExp):
        return is_text(node.body) or is_text(node.orelse)
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):  # such as "...".strip()
        return is_text(node.func.value)
    return isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def is_condition(node):
    if isinstance(node, ast.BoolOp):
        return any(map(is_condition, node.values))
    is_negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
    return is_negation or isinstance(node, ast.Compare) or is_call_of(node, "bool")


def makes_a_notice(node):
    return is_call_of(node, "Notice")


def words_a_fault(node):
    return is_call_of(node, "StudyError") and any(map(is_text, node.args))


def multiplies_by_a_condition(node):
    if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)):
        return False
    return any(
        (is_text(one) or isinstance(one, ast.List | ast.ListComp | ast.Tuple)) and is_condition(other)
        for one, other in ((node.left, node.right), (node.right, node.left))
    )


@pytest.mark.parametrize("part", [part for part in PARTS if part != "errors.py"])
def test_a_notice_is_made_only_from_its_wording(part):
    assert places(part, makes_a_notice) == []


@pytest.mark.parametrize("part", PARTS)
def test_no_fault_is_worded_where_it_is_raised(part):
    assert places(part, words_a_fault) == []


@pytest.mark.parametrize("part", PARTS)
def test_a_conditional_is_written_as_one(part):
    assert places(part, multiplies_by_a_condition) == []


@pytest.mark.parametrize(
    ("rule", "wrong", "right"),
    [
        (makes_a_notice, 'errors.Notice("few_rows", text)', "messages.few_rows(3)"),
        (words_a_fault, 'StudyError(f"{key}: missing.")', 'StudyError(messages.key_missing("model"))'),
        (words_a_fault, 'StudyError(*(f"{path}: {x}" for x in faults))', "StudyError(*faults)"),
        (multiplies_by_a_condition, '"s" * (n != 1)', '"-" * width'),
        (multiplies_by_a_condition, "[x] * bool(y)", "counts * (lengths > 0)"),
        (multiplies_by_a_condition, "(not y) * (x,)", "(x,) * 2"),
    ],
)
def test_the_rules_tell_wrong_from_right(rule, wrong, right):
    assert rule(ast.parse(wrong, mode="eval").body)
    assert not rule(ast.parse(right, mode="eval").body)


@fault
def no_such_column(path, name):
    return f'{path} has no column "{name}".'


@warning("few_rows")
def only_a_few_rows(count):
    return f"There are only {count} rows."


def test_a_fault_keeps_its_code_and_values_inside_a_scenario_and_a_species():
    (in_scenario,) = StudyError(no_such_column(Path("growth.csv"), name="K")).inside("scenario", "slow")
    found = in_scenario.inside("species", "cod")
    assert found == 'species "cod": scenario "slow": growth.csv has no column "K".'
    assert (found.code, found.values) == ("no_such_column", {"path": Path("growth.csv"), "name": "K"})
    assert found.within == (("species", "cod"), ("scenario", "slow"))


def test_a_fault_keeps_its_message_and_code_through_pickling():
    sent = no_such_column(Path("growth.csv"), "K").inside("species", "cod")
    (received,) = pickle.loads(pickle.dumps(StudyError(sent))).faults
    assert (received, received.code, received.within) == (sent, "no_such_column", (("species", "cod"),))


def test_a_warning_keeps_its_code_and_values_inside_a_species():
    found = only_a_few_rows(3).inside("species", "cod")
    assert found.message == 'species "cod": There are only 3 rows.'
    assert (found.code, found.values) == ("few_rows", {"count": 3})
    assert pickle.loads(pickle.dumps(found)) == found

"""Which rows of Stan's CSV output are no draws from the posterior (CmdStan User's Guide, "Stan CSV file format")."""

import bisect
import itertools
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from uncertain_ypr.errors import StudyError

from . import messages

Remark = tuple[int, str]  # a comment, with its line
_SETTING = re.compile(r"#\s*(\w+)\s*=\s*(\S+)")


class StanChain(NamedTuple):
    """``other_rows`` are those at its start that are no draws: the warm-up, or a variational fit's mean."""

    other_rows: range
    is_variational: bool


def is_stan(headers: Sequence[str], comments: Sequence[Remark]) -> bool:
    marks = ("# stan_version", "# Adaptation terminated")
    return "lp__" in headers or any(text.startswith(marks) for _, text in comments)


def _settings(comments: Sequence[Remark], before: int) -> dict[str, str]:
    """Later chains' settings replace those of earlier ones."""
    found = (_SETTING.match(text) for line, text in comments if line < before)
    return {match[1]: match[2] for match in found if match}


def _warm_up_rows(settings: dict[str, str]) -> int:
    """Without adaptation there is no line to mark the end of the warm-up, so it is counted."""
    iterations, thin = settings.get("num_warmup", settings.get("warmup", "0")), settings.get("thin", "1")
    if settings.get("save_warmup") not in ("1", "true") or settings.get("algorithm") == "fixed_param":
        return 0
    return math.ceil(int(iterations) / max(int(thin), 1)) if (iterations + thin).isdecimal() else 0


def chains(path: Path, lines: Sequence[int], comments: Sequence[Remark], headers: Sequence[int]) -> Iterator[StanChain]:
    """The chains, one after the other. ``headers`` are the lines of repeated ones."""
    ends = {line for line, text in comments if "Elapsed Time" in text}
    edges = sorted({0, len(lines), *(bisect.bisect(lines, line) for line in (*headers, *ends))})
    marks = [bisect.bisect(lines, line) for line, text in comments if "Adaptation terminated" in text]
    for start, stop in itertools.pairwise(edges):
        settings = _settings(comments, lines[start])
        if settings.get("method") == "optimize":
            raise StudyError(messages.stan_optimised(path))
        if settings.get("method") == "variational":
            yield StanChain(range(start, start + 1), is_variational=True)
            continue
        # A mark at a chain's very end is that of the next chain, unless this one stopped right after its warm-up.
        marked = [mark for mark in marks if start <= mark < stop]
        end = marked[0] if marked else min(start + _warm_up_rows(settings), stop)
        yield StanChain(range(start, end), is_variational=False)

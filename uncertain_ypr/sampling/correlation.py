"""Rank correlations, through a Gaussian copula."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.sparse.csgraph import connected_components

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.schema import StudyFile
from uncertain_ypr.support.arrays import Columns, Floats
from uncertain_ypr.support.probability import correlated_scores

from . import messages

_LEAST_EIGENVALUE = 1e-10


@dataclass(frozen=True)
class Copula:
    """Parameters that correlations connect, and the Cholesky factor of their normal scores."""

    names: list[str]
    root: Floats

    def correlate(self, u: Columns) -> Columns:
        scores = correlated_scores(self.root, [u[name] for name in self.names])
        return dict(zip(self.names, special.ndtr(scores), strict=True))


def _is_definite(matrix: Floats) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] > _LEAST_EIGENVALUE)


def _contradiction(names: list[str], ranks: Floats, matrix: Floats) -> dict[tuple[str, str], float]:
    """The pairs of a smallest set of parameters whose correlations cannot all hold."""
    members = list(range(len(names)))
    for i in list(members):
        rest = [j for j in members if j != i]
        if not _is_definite(matrix[np.ix_(rest, rest)]):
            members = rest
    return {(names[i], names[j]): float(ranks[i, j]) for i, j in itertools.combinations(members, 2)}


def copulas(study: StudyFile) -> list[Copula]:
    names = [name for name in study.parameters if any(name in item.between for item in study.correlations)]
    if not names:
        return []
    ranks = np.eye(len(names))
    for item in study.correlations:
        i, j = map(names.index, item.between)
        ranks[i, j] = ranks[j, i] = item.rank
    matrix = 2 * np.sin(np.pi * ranks / 6)  # the normal correlation that has this rank correlation
    np.fill_diagonal(matrix, 1)
    if not _is_definite(matrix):
        raise StudyError(messages.correlations_contradict("correlations", _contradiction(names, ranks, matrix)))
    count, labels = connected_components(ranks != 0)
    groups = [np.flatnonzero(labels == label) for label in range(count)]
    return [
        Copula([names[i] for i in group], np.asarray(np.linalg.cholesky(matrix[np.ix_(group, group)]), dtype=float))
        for group in groups
        if group.size > 1
    ]

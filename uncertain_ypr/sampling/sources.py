"""Parameters that are drawn together from a file: a table of draws, or a mean and a covariance."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from ..arrays import Columns, Floats
from ..errors import Notice, StudyError
from ..names import either, fold
from ..study.glossary import ALIASES
from ..study.header_units import stated_unit
from ..study.schema import Draws, Multivariate
from ..study.study import Study, path_of
from ..tables import Account, Table, Wanted, all_columns, read_table
from .distributions import midpoints

MAX_OUTSIDE = 0.01  # the share of draws that may lie outside a quantity's domain, unless the study gives one


def _scale(source: Draws | Multivariate, name: str) -> str:
    """FishLife gives temperature as it is, and steepness as it is or as a logit, among logarithms."""
    header = fold(source.columns[name])
    if stated := (source.scales or {}).get(name):
        return stated
    if name == "steepness":
        return (
            "logit_steepness"
            if header.startswith("logitbound")
            else "log"
            if header.startswith(("ln", "log")) and "logit" not in header
            else "natural"
        )
    return source.scale if isinstance(source, Multivariate) and name != "temperature" else "natural"


def _natural(x: Floats, scale: str) -> Floats:
    with np.errstate(over="ignore"):  # an infinite value is an impossible draw, and is reported as one
        logit = special.expit(x) if scale.startswith("logit") else x
        return np.asarray(np.exp(x) if scale == "log" else 0.2 + 0.8 * logit if scale == "logit_steepness" else logit)


def _note_scales(table: Table, source: Draws | Multivariate) -> None:
    if "logit" in fold(source.columns.get("steepness", "")) and _scale(source, "steepness") == "natural":
        raise StudyError(
            f'{table.path}: say which logit "{source.columns["steepness"]}" is: scales = {{ steepness = "logit" }} for '
            'that of h, or "logit_steepness" for that of (h - 0.2)/0.8.'
        )
    for name in source.columns:
        if name == "steepness" or name in (source.scales or ()):
            table.notes.append(f"{name} is on the {_scale(source, name)} scale.")


def _positions(table: Table, columns: dict[str, str]) -> dict[str, int]:
    return {name: i for name, header in columns.items() if (i := table.find(header)) is not None}


def _questions(table: Table, source: Draws, values: Columns) -> Iterator[Notice]:
    """Columns that may not be what they were taken for."""
    name = table.path.name
    if fold(source.columns.get("t0", "")) in ("tanchor", "ta"):
        if ((values["t0"] < 0) | (values["t0"] > 1)).any():
            table.notes.append(f"{source.columns['t0']} has values outside 0 to 1, so it is an age, as t0 is.")
        else:
            yield Notice(
                "t_anchor_as_t0",
                f"t0 is read from the column {source.columns['t0']}, which is the time of year at which a "
                "length-frequency curve crosses zero length, and not an age. Leave t0 out, or use its estimator.",
            )
    first = table.wanted.matches(table.headers[0], list(source.columns.values()))
    if first and (x := list(values.values())[first[0]]).size > 4 and (np.sort(x) == np.arange(1, x.size + 1)).all():
        message = f'{name}: "{table.headers[0]}" counts from 1 to {x.size:,}, as row numbers do. Check the header.'
        yield Notice("row_numbers", message)


def _other_units(table: Table, study: Study, columns: dict[str, int]) -> Iterator[Notice]:
    """Columns whose header states another unit than the study's. Draws are taken as they stand."""
    units = study.units.named
    for name, column in columns.items():
        header, kind = table.headers[column], study.term(name).unit
        if (stated := stated_unit(header, kind, units)) and stated[1].changes_values:
            yield Notice(
                "unit_differs",
                f'{table.path.name}: the unit of "{header}" is {stated[1].unit}, but its values are taken as they '
                f"stand, in the study's ({kind.format(**units)}). Convert the column, and change its header.",
            )


class Resampled:
    """Whole rows of some tables. They are sorted, so that a stratified design covers the first column evenly."""

    def _read(self, study: Study, source: Draws, file: str) -> Columns:
        table = read_table(path_of(study, file), Wanted(source.columns.values(), (), ALIASES), source)
        columns = _positions(table, source.columns)
        _note_scales(table, source)
        values = {name: _natural(x, _scale(source, name)) for name, x in table.complete_rows(columns).items()}
        allowed = MAX_OUTSIDE if study.sampling.max_excluded is None else study.sampling.max_excluded
        for name, column in values.items():
            if not (possible := study.term(name).domain.contains(column)).all():
                first = int(np.argmin(possible))
                message = (
                    f"{table.path.name}: {name} must be {study.term(name).domain}, "
                    f"but is not in {int((~possible).sum()):,} "
                    f"of {column.size:,} rows (line {table.lines[first]} has {column[first]:g})."
                )
                if possible.mean() < 1 - allowed:
                    raise StudyError(f"{message} Check the column and its scale. {study.term(name).hint}".rstrip())
                self.notices.append(Notice("impossible_rows", message))
        self.notices += [*_questions(table, source, values), *_other_units(table, study, columns)]
        self.accounts.append(table.account(columns))
        self.notices += table.notices
        return values

    def __init__(self, study: Study, source: Draws) -> None:
        self.names = list(source.columns)
        self.notices: list[Notice] = []
        self.accounts: list[Account] = []
        if len({path_of(study, file).resolve() for file in source.files}) < len(source.files):
            raise StudyError(f"draws.file: {either(source.files, 'and')} name one file twice. List each once.")
        parts = [self._read(study, source, file) for file in source.files]
        values = {name: np.concatenate([part[name] for part in parts]) for name in self.names}
        files = either([account.file for account in self.accounts], "and")
        order = np.argsort(values[self.names[0]], kind="stable")
        self.columns = {name: column[order] for name, column in values.items()}
        self.size = order.size
        self.centre = {name: float(np.median(column)) for name, column in values.items()}
        self.varying = [name for name, column in values.items() if np.ptp(column) > 0]
        self.dimensions = self.varying[:1]
        self.description = f"resampled from {self.size:,} rows of {files}"
        if self.size < 10:
            message = f"There are only {self.size} usable rows in {files}, which may understate the uncertainty."
            self.notices.append(Notice("few_rows", message))

    def values(self, u: list[Floats], n: int) -> Columns:
        rows = np.minimum((u[0] * self.size).astype(np.int64), self.size - 1) if u else np.zeros(n, np.int64)
        return {name: column[rows] for name, column in self.columns.items()}

    def grid(self, levels: int) -> Floats:
        return midpoints(min(levels, self.size))


class Gaussian:
    """A multivariate normal, of the values or of their logarithms."""

    def __init__(self, study: Study, source: Multivariate) -> None:
        required = [*source.columns.values(), *filter(None, [source.mean])]
        table = read_table(path_of(study, source.file), Wanted(required, (), ALIASES), source, keep=all_columns)
        matches = table.wanted.matches
        columns = _positions(table, source.columns)
        texts = [[cell.strip() for cell in column] for column in table.cells.values()]
        labels = max(texts, key=lambda cells: sum(bool(matches(header, cells)) for header in source.columns.values()))
        rows = [self._row(table, labels, table.headers[column]) for column in columns.values()]
        mean_column = table.find(source.mean) if source.mean else self._mean_column(table, labels, texts.index(labels))
        assert mean_column is not None
        numbers = np.array([[table.number(row, i) for i in (mean_column, *columns.values())] for row in rows])
        if np.isnan(numbers).any():
            raise StudyError(f"{table.path}: a mean or a covariance of {either(columns, 'and')} is missing.")
        self.names = self.varying = self.dimensions = list(columns)
        self.mean, self.root = numbers[:, 0], self._cholesky(table, numbers[:, 1:])
        self.scales = [_scale(source, name) for name in self.names]
        _note_scales(table, source)
        table.leave_out(~np.isin(np.arange(table.lines.size), rows), "of quantities that the study does not take")
        self.accounts = [table.account(columns | {"means": mean_column, "names": texts.index(labels)})]
        self.notices = [*table.notices, *_other_units(table, study, columns)]
        if "t0" in columns and _scale(source, "t0") == "log":
            raise StudyError(f"{table.path}: t0 can be negative, so it has no log scale. Give it under [parameters].")
        if source.scale == "log" and "temperature" in columns and _scale(source, "temperature") == "natural":
            message = f"{table.path.name}: temperature was read in °C and not as a logarithm, as FishLife gives it."
            self.notices.append(Notice("temperature_not_log", message))
        self.centre = {name: float(x[0]) for name, x in self.values([np.array([0.5])] * len(rows), 1).items()}
        for name, value in self.centre.items():
            if not study.term(name).domain.contains(value):
                raise StudyError(
                    f"{table.path}: the centre of {name} is {value:g}, but {name} must be {study.term(name).domain}. "
                    'Check scale: FishLife\'s tables need scale = "log".'
                )
        self.description = f"multivariate {'log' * (source.scale == 'log')}normal from {table.path.name}"

    @staticmethod
    def _row(table: Table, labels: list[str], header: str) -> int:
        found = table.wanted.matches(header, labels)
        found = [i for i in found if labels[i] == header] or found
        if len(found) != 1:
            raise StudyError(f'{table.path}: one column must name each row once, but {len(found)} rows are "{header}".')
        return found[0]

    @staticmethod
    def _mean_column(table: Table, labels: list[str], label_column: int) -> int:
        others = [
            i
            for i, header in enumerate(table.headers)
            if i != label_column and header and not table.wanted.matches(header, labels)
        ]
        named = [i for i in others if fold(table.headers[i]).startswith(("mean", "mu"))]
        if len(named) == 1 or len(others) == 1:
            return (named or others)[0]
        raise StudyError(f'{table.path}: it is not clear which column holds the means. Name it with mean = "...".')

    def _cholesky(self, table: Table, covariance: Floats) -> Floats:
        scale = np.sqrt(np.abs(np.outer(np.diag(covariance), np.diag(covariance))))
        if (np.abs(covariance - covariance.T) > 1e-3 * scale).any():
            raise StudyError(f"{table.path}: the covariance matrix is not symmetric. Check its rows and columns.")
        try:
            return np.asarray(np.linalg.cholesky((covariance + covariance.T) / 2), dtype=float)
        except np.linalg.LinAlgError:
            raise StudyError(
                f"{table.path}: the covariance of {either(self.names, 'and')} is not positive definite. "
                "Export it with more digits, or leave out a parameter that the others determine."
            ) from None

    def values(self, u: list[Floats], n: int) -> Columns:
        rows = self.mean[:, None] + mix(self.root, u)
        return {name: _natural(x, scale) for name, x, scale in zip(self.names, rows, self.scales, strict=True)}

    def grid(self, levels: int) -> Floats:
        return midpoints(levels)


def mix(root: Floats, u: list[Floats]) -> Floats:
    """Correlated normal scores. Summing row by row keeps the bits the same for any number of BLAS threads."""
    scores = special.ndtri(u)
    return np.array([sum(root[i, j] * scores[j] for j in range(i + 1)) for i in range(len(u))])

"""``[[multivariate]]``: a multivariate normal, from a table of means and covariances."""

from typing import Annotated, Literal

import numpy as np

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.keys.fields import Text, any_case
from uncertain_ypr.inputs.keys.glossary import ALIASES
from uncertain_ypr.inputs.tables.header import Wanted
from uncertain_ypr.inputs.tables.reader import all_columns, read_table
from uncertain_ypr.inputs.tables.table import Table
from uncertain_ypr.support.arrays import Columns, Floats
from uncertain_ypr.support.names import either, fold
from uncertain_ypr.support.probability import correlated_scores

from .by_columns import ByColumns, note_scales, other_units, positions, to_natural
from .source import Context, Drawn

Scale = Literal["natural", "log"]


class Multivariate(ByColumns):
    """A multivariate normal: a table with a mean column and a covariance matrix."""

    key = "multivariate"

    file: Text
    scale: Annotated[Scale, any_case(Scale)] = "natural"
    """With log, all values but temperature and steepness are natural logarithms."""
    mean: Text | None = None
    """The header of the mean column, if the table leaves doubt."""

    def usual_scale(self) -> str:
        return self.scale

    def load(self, context: Context) -> Drawn:
        return Gaussian(context, self)

    def remedy(self, name: str) -> str:
        return f"give {name} under [parameters], in place of its column of {self.file}"


class Gaussian(Drawn):
    """A multivariate normal, of the values or of their logarithms."""

    def __init__(self, context: Context, source: Multivariate) -> None:
        required = [*source.columns.values(), *filter(None, [source.mean])]
        table = read_table(context.path(source.file), Wanted(required, (), ALIASES), source, keep=all_columns)
        matches = table.wanted.matches
        columns = positions(table, source.columns)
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
        self.scales = [source.scale_of(name) for name in self.names]
        note_scales(table, source)
        table.leave_out(~np.isin(np.arange(table.lines.size), rows), "of quantities that the study does not take")
        self.accounts = [table.account(columns | {"means": mean_column, "names": texts.index(labels)})]
        self.notices = [*table.notices, *other_units(table, context, columns)]
        if "t0" in columns and source.scale_of("t0") == "log":
            raise StudyError(f"{table.path}: t0 can be negative, so it has no log scale. Give it under [parameters].")
        if source.scale == "log" and "temperature" in columns and source.scale_of("temperature") == "natural":
            message = f"{table.path.name}: temperature was read in °C and not as a logarithm, as FishLife gives it."
            self.notices.append(Notice("temperature_not_log", message))
        self.centre = {name: float(x[0]) for name, x in self.values([np.array([0.5])] * len(rows), 1).items()}
        for name, value in self.centre.items():
            if not context.term(name).domain.contains(value):
                raise StudyError(
                    f"{table.path}: the centre of {name} is {value:g}, but {name} must be {context.term(name).domain}. "
                    'Check scale: FishLife\'s tables need scale = "log".'
                )
        self.description = f"multivariate {'lognormal' if source.scale == 'log' else 'normal'} from {table.path.name}"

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
        rows = self.mean[:, None] + correlated_scores(self.root, u)
        return {name: to_natural(x, scale) for name, x, scale in zip(self.names, rows, self.scales, strict=True)}


SOURCE = Multivariate

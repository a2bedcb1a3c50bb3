"""``[[multivariate]]``: a multivariate normal, from a table of means and covariances."""

from typing import Annotated, Literal

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.keys.fields import Text, any_case
from uncertain_ypr.inputs.keys.glossary import ALIASES
from uncertain_ypr.inputs.tables.header import Wanted
from uncertain_ypr.inputs.tables.reader import all_columns, read_table
from uncertain_ypr.inputs.tables.table import Table
from uncertain_ypr.support.arrays import Columns, Floats
from uncertain_ypr.support.names import fold
from uncertain_ypr.support.probability import correlated_scores

from . import messages
from .by_columns import ByColumns, note_scales, other_units, positions, to_natural
from .source import Context, Drawn

Scale = Literal["natural", "log"]
_ROUNDING = 1e-3  # of a correlation: by so much the two halves of a printed matrix may differ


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
        required = list(source.columns.values())
        if source.mean:
            required.append(source.mean)
        table = read_table(context.path(source.file), Wanted(required, (), ALIASES), source, keep=all_columns)
        columns = positions(table, source.columns)
        label_column, labels = self._labels(table, list(source.columns.values()))
        rows = [self._row(table, labels, table.headers[column]) for column in columns.values()]
        mean_column = table.find(source.mean) if source.mean else self._mean_column(table, labels, label_column)
        assert mean_column is not None
        numbers = np.array([[table.number(row, i) for i in (mean_column, *columns.values())] for row in rows])
        if np.isnan(numbers).any():
            raise StudyError(messages.mean_or_covariance_missing(table.path, list(columns)))
        self.names = self.varying = self.dimensions = list(columns)
        self.mean, self.root = numbers[:, 0], self._cholesky(table, numbers[:, 1:])
        self.scales = [source.scale_of(name) for name in self.names]
        note_scales(table, source)
        table.leave_out(~np.isin(np.arange(table.lines.size), rows), "of quantities that the study does not take")
        self.accounts = [table.account(columns | {"means": mean_column, "names": label_column})]
        self.notices = [*table.notices, *other_units(table, context, columns)]
        if "t0" in columns and source.scale_of("t0") == "log":
            raise StudyError(messages.t0_on_log_scale(table.path))
        if source.scale == "log" and "temperature" in columns and source.scale_of("temperature") == "natural":
            self.notices.append(messages.temperature_not_log(table.path))
        medians = self.values([np.array([0.5])] * len(self.names), 1)
        self.centre = {name: float(x[0]) for name, x in medians.items()}
        for name, value in self.centre.items():
            domain = context.term(name).domain
            if not domain.contains(value):
                raise StudyError(messages.centre_impossible(table.path, name, value, domain))
        family = "lognormal" if source.scale == "log" else "normal"
        self.description = f"multivariate {family} from {table.path.name}"

    @staticmethod
    def _labels(table: Table, headers: list[str]) -> tuple[int, list[str]]:
        """The column that names the rows, which is the one that holds the most of these headers, and its cells."""
        texts = [[cell.strip() for cell in column] for column in table.cells.values()]
        found = [sum(bool(table.wanted.matches(header, cells)) for header in headers) for cells in texts]
        best = found.index(max(found))
        return best, texts[best]

    @staticmethod
    def _row(table: Table, labels: list[str], header: str) -> int:
        found = table.wanted.matches(header, labels)
        found = [i for i in found if labels[i] == header] or found
        if len(found) != 1:
            raise StudyError(messages.row_not_named_once(table.path, header, len(found)))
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
        raise StudyError(messages.mean_column_in_doubt(table.path))

    def _cholesky(self, table: Table, covariance: Floats) -> Floats:
        scale = np.sqrt(np.abs(np.outer(np.diag(covariance), np.diag(covariance))))
        if (np.abs(covariance - covariance.T) > _ROUNDING * scale).any():
            raise StudyError(messages.covariance_not_symmetric(table.path))
        try:
            return np.asarray(np.linalg.cholesky((covariance + covariance.T) / 2), dtype=float)
        except np.linalg.LinAlgError:
            raise StudyError(messages.covariance_not_definite(table.path, self.names)) from None

    def values(self, u: list[Floats], n: int) -> Columns:
        rows = self.mean[:, None] + correlated_scores(self.root, u)
        return {name: to_natural(x, scale) for name, x, scale in zip(self.names, rows, self.scales, strict=True)}


SOURCE = Multivariate

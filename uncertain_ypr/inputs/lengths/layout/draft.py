"""What each column holds, and what the steps that decide it share."""

from dataclasses import dataclass, field

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.lengths import messages
from uncertain_ypr.inputs.lengths.columns import Column, columns_of, find_column
from uncertain_ypr.inputs.lengths.dates import any_date
from uncertain_ypr.inputs.lengths.keys import Lengths
from uncertain_ypr.inputs.lengths.shapes import fills_a_grid, is_progression, is_sparse_run
from uncertain_ypr.inputs.lengths.words import Role
from uncertain_ypr.inputs.tables import Table

TIMES = (Role.YEAR, Role.DATE, Role.MONTH, Role.PART_OF_YEAR, Role.TRIP)
_NEVER_ONLY_TRIPS = (Role.YEAR, Role.DATE, Role.MONTH, Role.PART_OF_YEAR, Role.SPECIES, Role.STOCK, Role.GEAR, Role.SEX)
_FIRST_RANGES = 5  # among single fish, one of so many would come twice


@dataclass
class Layout:
    """Columns by position.

    ``samples`` stand side by side. They hold counts, or single fish if there is no ``length``. With ``classes`` side by
    side, each row is a sample. ``parts`` are columns that are not read, as ``count`` is their sum.
    """

    length: int | None = None
    upper: int | None = None
    count: int | None = None
    samples: list[int] = field(default_factory=list)
    classes: list[int] = field(default_factory=list)
    parts: list[int] = field(default_factory=list)
    is_weight: bool = False
    year: int | None = None
    date: int | None = None
    month: int | None = None
    sample: int | None = None  # labels that are no dates
    finer: list[int] = field(default_factory=list)  # days, weeks or quarters
    trips: list[int] = field(default_factory=list)
    trip: int | None = None  # the one that the study names
    unread: list[Column] = field(default_factory=list)

    @property
    def has_counts(self) -> bool:
        return bool(self.classes) or (self.length is not None and (self.count is not None or bool(self.samples)))

    @property
    def amounts(self) -> list[int]:
        return self.classes or self.samples or ([] if self.count is None else [self.count])

    @property
    def main_time(self) -> int | None:
        """The column that tells each row's sample."""
        return next((i for i in (self.year, self.date, self.sample) if i is not None), None)

    @property
    def times(self) -> list[int]:
        return [i for i in (self.year, self.date, self.month, self.sample, *self.finer) if i is not None]


class Draft:
    """A layout as it is decided. Each step takes its columns out of ``free``. ``chosen`` are named by the study."""

    def __init__(self, table: Table, options: Lengths, taken: set[int]) -> None:
        self.table, self.options, self.columns = table, options, columns_of(table)
        self.chosen = {
            key: self.columns[find_column(table, name, f"{options.key}.columns.{key}")]
            for key, name in (options.columns or {}).items()
        }
        trip = self.chosen.pop("trip", None)
        if "count" in self.chosen and "weight" in self.chosen and self.chosen["count"] is not self.chosen["weight"]:
            del self.chosen["weight"]  # fish that were counted say more than their weight
            table.notes.append("The weights are not needed, as there are counts.")
        self.free = [c for c in self.columns if c.place not in taken and c not in self.chosen.values()]
        self.found = Layout()
        if trip:
            self._take_trip(trip)

    def _take_trip(self, column: Column) -> None:
        """Dates that stand for trips still tell the year, and gears are still not pooled in silence."""
        self.found.trip = column.place
        holds_dates = column.holds_times and any(date.month for cell in column.filled if (date := any_date(cell)))
        if column in self.free and column.role not in _NEVER_ONLY_TRIPS and not holds_dates:
            column.role = Role.TRIP
            self.found.trips.append(self.take(column))

    def take(self, column: Column) -> int:
        if column in self.free:
            self.free.remove(column)
        return column.place

    def with_role(self, *roles: Role | None) -> list[Column]:
        """The free columns of numbers that have one of these roles, and no time for a header."""
        return [c for c in self.free if c.role in roles and c.holds_values and not c.date]

    def only(self, quantity: str, columns: list[Column]) -> Column | None:
        """The one column that could hold a quantity. Of several, the user must choose."""
        if len(columns) > 1:
            table = self.table
            rivals = [table.label(column.place) for column in columns]
            keys = [column.key for column in columns]
            raise StudyError(messages.rival_columns(table.path, quantity, rivals, keys, table.labels))
        return columns[0] if columns else None

    def holds_classes(self, column: Column) -> bool:
        """Ranges that do not repeat at once, numbers in steps, or a grid that each sample fills."""
        first = column.ranges[:_FIRST_RANGES]
        if column.holds_ranges and len(set(first)) == len(first):
            return True
        keys = [c for c in self.columns if c is not column and (c.holds_times or c.role in TIMES or not c.holds_values)]
        keys += [c for c in self.columns if c.role in (Role.STOCK, Role.GEAR, Role.SEX, Role.PLACE, Role.SPECIES)]
        rows = [tuple(c.cells[row] for c in keys if c is not column) for row in range(len(column.cells))]
        return is_progression(column.sizes) or is_sparse_run(column.sizes) or fills_a_grid(column.sizes, rows)

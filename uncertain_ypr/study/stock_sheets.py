"""Each stock's own sheets of fish, which the columns of a table of stocks name.

The template says how a sheet is read. Its own files belong to one stock, and never stand in for another's.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from uncertain_ypr.errors import Fault, Notice, StudyError
from uncertain_ypr.inputs.keys.glossary import own_name, split_name
from uncertain_ypr.inputs.lengths.keys import Lengths
from uncertain_ypr.inputs.origin import locate
from uncertain_ypr.inputs.schema import origin_of, path_of
from uncertain_ypr.inputs.sources import SOURCES
from uncertain_ypr.inputs.sources.from_fish import FromFish
from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.inputs.tables.cells import is_missing
from uncertain_ypr.inputs.validation import with_sources_settled

from . import messages
from .study import Study

LENGTHS = "lengths"
FITS = tuple(key for key, kind in SOURCES.items() if issubclass(kind, FromFish))


def fits_of(template: Study) -> dict[str, FromFish]:
    """The template's [growth], [maturity] and [weight], as far as it has them."""
    return {source.key: source for source in template.sources if isinstance(source, FromFish)}


def names_sheets(name: str, template: Study) -> bool:
    """Whether the column with this name holds names of files."""
    return split_name(name)[0] == LENGTHS or name in fits_of(template)


class StockSheets:
    """Gives the template the files that a row of the table names.

    ``columns`` has the position of each column that is read, by its name. Raises :class:`StudyError` if these
    columns do not give every stock its own fish.
    """

    def __init__(self, template: Study, table: Table, columns: Mapping[str, int], in_mix: bool) -> None:
        self._template, self._table, self._in_mix = template, table, in_mix
        self._columns = {name: column for name, column in columns.items() if names_sheets(name, template)}
        # For each gear with lengths, the name of the column that has its sheets.
        self._column_of_gear = {
            gear.name: own if (own := own_name(LENGTHS, gear.name)) in columns else LENGTHS
            for gear in template.several_gears
            if gear.lengths
        }
        if faults := [*self._faults_of_fits(), *self._faults_of_gears(), *self._faults_of_monthly_catch()]:
            raise StudyError(*faults)

    def _faults_of_fits(self) -> Iterator[Fault]:
        for key, fit in fits_of(self._template).items():
            if key not in self._columns:
                yield messages.no_column_of_sheets(self._table.path, key, fit.file, self._in_mix)

    def _faults_of_gears(self) -> Iterator[Fault]:
        if not self._template.several_gears:
            return
        path, table = self._table.path, self._table
        for name, column in self._columns.items():
            if split_name(name)[0] == LENGTHS and name not in self._column_of_gear.values():
                yield messages.lengths_serve_no_gear(path, table.headers[column], self._in_mix)
        sharing = {
            gear.name: gear.lengths.file
            for gear in self._template.several_gears
            if gear.lengths and self._column_of_gear[gear.name] == LENGTHS
        }
        if LENGTHS not in self._columns:
            for gear, file in sharing.items():
                yield messages.no_column_of_sheets(path, own_name(LENGTHS, gear), file, self._in_mix)
        elif len({path_of(self._template, file).resolve() for file in sharing.values()}) > 1:
            yield messages.gears_have_separate_sheets(path, table.headers[self._columns[LENGTHS]], list(sharing))

    def _faults_of_monthly_catch(self) -> Iterator[Fault]:
        lengths = self._template.lengths
        if lengths and lengths.monthly_catch and LENGTHS in self._columns:
            yield messages.monthly_catch_in_template("lengths.monthly_catch")
        for number, gear in enumerate(self._template.several_gears, 1):
            if gear.lengths and gear.lengths.monthly_catch:
                yield messages.monthly_catch_in_template(f"gears[{number}].lengths.monthly_catch")

    def _files(self, row: int) -> dict[str, Path]:
        """The files of a row by the name of their column, without empty cells. They start from the table's folder."""
        folder = self._table.path.resolve().parent
        cells = {name: self._table.cells[column][row].strip() for name, column in self._columns.items()}
        return {name: locate(cell, folder) for name, cell in cells.items() if not is_missing(cell)}

    def notices(self, stocks: Sequence[str]) -> Iterator[Notice]:
        """Warn wherever several stocks are fitted to the same fish. ``stocks`` has the name of each row."""
        if self._template.lengths and LENGTHS not in self._columns:
            yield messages.same_lengths(self._table.path, self._template.lengths.file)
        users: dict[Path, dict[str, None]] = defaultdict(dict)
        for row, stock in enumerate(stocks):
            for file in self._files(row).values():
                users[file][stock] = None
        for file, sharing in users.items():
            if len(sharing) > 1:
                yield messages.same_sheet(self._table.path, file.name, list(sharing))

    def _empty_cells(self, filled: Collection[str]) -> list[str]:
        """Only a template without any lengths lets a stock go without a sheet. It then has the template's F."""
        optional = () if self._template.all_lengths else (LENGTHS,)
        return [name for name in self._columns if name not in (*filled, *optional)]

    def with_own_sheets(self, study: Study, row: int) -> Study:
        """Put a row's files into a copy of the template. Raises :class:`StudyError` for a bad row."""
        files = {name: str(path) for name, path in self._files(row).items()}
        if empty := self._empty_cells(files):
            raise StudyError(*map(messages.sheet_cell_missing, empty))
        if study.several_gears:
            gears = [
                gear.but(lengths=gear.lengths.but(file=files[self._column_of_gear[gear.name]]))
                if gear.lengths
                else gear
                for gear in study.gears
            ]
            study = study.but(gears=gears)
        elif file := files.get(LENGTHS):
            study = study.but(lengths=study.lengths.but(file=file) if study.lengths else Lengths(file=file))
        if not (fits := fits_of(study)):
            return study
        study = study.but(**{key: fit.but(file=files[key]) for key, fit in fits.items()})
        # A study remembers each fit by its file. Another stock may fit the same file with other priors or gears.
        study._origin = replace(origin_of(study), tables={})
        # One stock's sheet may hold ages and another's dated lengths, and they give different parameters.
        faults: list[Fault] = []
        study = with_sources_settled(study, faults)
        if faults:
            raise StudyError(*faults)
        return study

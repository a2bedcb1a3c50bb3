"""What the overview of a batch holds about each stock, and the order of the stocks."""

from collections.abc import Sequence
from dataclasses import dataclass

from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.results.spreadsheets import Row, Rows
from uncertain_ypr.summary.advice import Advice, GearChange, MsyStatus, Option, YieldChange
from uncertain_ypr.summary.run import Summary

from .main_warnings import main_warnings

_LAST = 2  # above any chance or SPR, so that a stock without the figure is ranked after those with it


@dataclass(frozen=True)
class FinishedStock:
    """A stock that has a result. ``line`` is its line in the table of stocks."""

    name: str
    line: int
    folder: str
    advice: Advice
    main_warning: str | None

    @classmethod
    def of(cls, summary: Summary, *, name: str, line: int, folder: str) -> "FinishedStock":
        assert summary.advice is not None
        warning = " ".join(main_warnings(summary)) or None
        return cls(name=name, line=line, folder=folder, advice=summary.advice, main_warning=warning)

    @property
    def risk(self) -> float | None:
        return self.advice.status.p_below_limit if self.advice.status else None

    @property
    def median_spr(self) -> float | None:
        return self.advice.status.median_spr if self.advice.status else None

    @property
    def p_above_F_01(self) -> float | None:
        return self.advice.status.reference_points["F_01"].p_above if self.advice.status else None

    @property
    def msy(self) -> MsyStatus | None:
        return self.advice.status.msy if self.advice.status else None

    @property
    def yield_change(self) -> YieldChange | None:
        """That of the option that is advised."""
        measure = self.advice.next_measure
        return measure.yield_change if measure else None

    def levers(self, option: Option | None) -> dict[str, float | None]:
        """An option's rate of fishing and its gear, under the names that they have for this stock."""
        levers: dict[str, float | None] = {self.advice.effort: option.rate if option else None}
        if self.advice.lever:
            levers[self.advice.lever] = option.gear if option else None
        return levers

    @property
    def gears(self) -> dict[str, GearChange]:
        """Each gear as it is today. It is empty for a stock with one gear."""
        gears = self.advice.current.gears if self.advice.current else {}
        return gears if len(gears) > 1 else {}

    def _gear_cells(self, prefix: str, option: Option | None) -> Row:
        row: Row = {}
        for gear in self.gears:
            row[own_name(f"{prefix}_effort", gear)] = option.gears[gear].effort if option else None
            row[own_name(f"{prefix}_Lc", gear)] = option.gears[gear].Lc if option else None
        return row

    def cells(self) -> Row:
        advice, change = self.advice, self.yield_change
        row: Row = {
            "stock": self.name,
            "line": self.line,
            "folder": self.folder,
            "risk": self.risk,
            "median_spr": self.median_spr,
            "p_above_F_01": self.p_above_F_01,
        }
        if self.msy:
            row |= {"F_over_F_msy": self.msy.F_over_F_msy.q50, "B_over_B_msy": self.msy.B_over_B_msy.q50}
        row |= {f"current_{lever}": value for lever, value in self.levers(advice.current).items()}
        row |= {own_name("current_Lc", name): gear.Lc for name, gear in self.gears.items()}
        for name, option in (("recommended", advice.recommended), ("first_step", advice.first_step)):
            row[f"{name}_effort"] = option.effort if option else None
            row |= {f"{name}_{lever}": value for lever, value in self.levers(option).items()}
            row |= self._gear_cells(name, option)
        row |= self._gear_cells("next", advice.next_measure)  # the option that the page shows
        return row | {
            "yield_change": change.q50 if change else None,
            "yield_change_q05": change.q05 if change else None,
            "yield_change_q95": change.q95 if change else None,
            "yield_change_p_loss": change.p_loss if change else None,
            "next": advice.next_name,
            "main_warning": self.main_warning,
            "error": None,
        }


@dataclass(frozen=True)
class FailedStock:
    """A stock that gave no result. ``error`` says why, on one line."""

    name: str
    line: int
    error: str

    def cells(self) -> Row:
        return {"stock": self.name, "line": self.line, "error": self.error}


def ranked(stocks: Sequence[FinishedStock]) -> list[FinishedStock]:
    """Highest risk first. The lower SPR breaks a tie, and then the higher chance of fishing above F0.1."""

    def order(stock: FinishedStock) -> tuple[float, float, float]:
        return (
            _LAST if stock.risk is None else -stock.risk,
            _LAST if stock.median_spr is None else stock.median_spr,
            _LAST if stock.p_above_F_01 is None else -stock.p_above_F_01,
        )

    return sorted(stocks, key=order)


def spreadsheet_rows(advised: Sequence[FinishedStock], failed: Sequence[FailedStock]) -> Rows:
    """``advised`` are in the order of their rank. Stocks without a result come last, and have none."""
    rows: Rows = [{"rank": rank} | stock.cells() for rank, stock in enumerate(advised, 1)]
    return rows + [{"rank": None} | stock.cells() for stock in failed]

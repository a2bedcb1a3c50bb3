"""The built-in models, on the compiled kernels."""

import math
from typing import Any, Self

import numpy as np

from uncertain_ypr.biology.growth import years_to_peak_biomass
from uncertain_ypr.biology.maturity import LOG_19
from uncertain_ypr.biology.selection import KNIFE_EDGE
from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.keys.model_options import ModelOptions, season_rows
from uncertain_ypr.models import messages
from uncertain_ypr.models.kernels import layout, loops
from uncertain_ypr.models.kernels.codes import LANDED_WEIGHT, MATURE_BIOMASS, SELECTED_BIOMASS
from uncertain_ypr.models.kernels.eights import aligned
from uncertain_ypr.models.kernels.gear import SCAN_SIZE
from uncertain_ypr.models.kernels.jit import compiled
from uncertain_ypr.models.parameters.recruitment import spr_at_collapse
from uncertain_ypr.models.parameters.setup import Setup
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.support.arrays import Floats, Indices

from .interface import Curves, SteadyState

MAX_TERMS = 2**21
_FIRST_TERMS, _MORE_ROOM = 520, 8  # the work array's size at first, and the factor by which it grows
_MOST_PEAKS = 4  # of yield against F
_SCHEDULE_ROWS = 6
_MONTHS = 12


def season_table(stock: Stock) -> Floats:
    return np.array(season_rows(stock.setup.study.model.season or [1.0]), dtype=float)


def length_limits(options: ModelOptions) -> list[float]:
    """Fish are landed between the first two, except between the last two."""
    shortest, longest = options.harvest_slot or (0.0, math.inf)
    protected = options.protected_slot or (math.inf, math.inf)
    return [max(shortest, options.min_length or 0.0), longest, *protected]


def _age_at_limit(stock: Stock, length: float, Linf: Floats) -> Floats | float:
    """A limit of 0 lies before every age, and an infinite one after every age."""
    if length == 0:
        return -math.inf
    if length == math.inf:
        return math.inf
    return stock.age(length / Linf)


def _retention(stock: Stock) -> dict[str, Any]:
    options, Linf = stock.setup.study.model, stock.p.get("Linf", np.ones(1))
    limits = length_limits(options)
    ages = {
        name: _age_at_limit(stock, length, Linf)
        for name, length in zip(("keep_from", "keep_to", "protect_from", "protect_to"), limits, strict=True)
    }
    mortality = stock.p.get("release_mortality", options.release_mortality or 0.0)
    return ages | {"Linf": Linf, "limits": limits / Linf[:, None], "release_mortality": mortality}


def cohort_fields(stock: Stock) -> dict[str, Any]:
    p, setup = stock.p, stock.setup
    options = setup.study.model
    fields = {name: p[name] for name in ("M", "K", "b", "t_zero", "tr", "tmax")} | _retention(stock)
    fields |= {name: p[f"curve_{name}"] for name in ("t0", "amplitude", "ts")}
    fields |= {"tm": p.get("tm", 0.0), "width": p.get("gear_width", 0.0)}
    fields |= {"g": 1.0, "by_length": setup.has_spread, "spread": p.get("Linf_cv", 0.0)}
    fields |= {"M_at_Linf": p["M_at_Linf"], "M_exponent": p.get("M_exponent", 0.0)}
    fields["fecundity_exponent"] = p.get("fecundity_exponent", p["b"])
    fields["t_peak"] = p["curve_t0"] + years_to_peak_biomass(p["K"], p["M_at_Linf"], p["b"])
    if "Lm95" in p:
        fields["c_mature"] = p["Lm50"] / p["Linf"]
        fields["maturity_width"] = (p["Lm95"] - p["Lm50"]) / p["Linf"] / LOG_19
    return fields | {
        "proportional": setup.proportional,
        "seasonal_fishing": options.season is not None,
        "birth": options.birth if isinstance(options.birth, float) else 0.0,
        "has_births": bool(options.season and options.births_by_month),
        "step": 1 / (options.steps_per_year or 1),
    }


def needs_full_kernels(setup: Setup, family: int) -> bool:
    varies = setup.seasonal_growth or setup.has_seasons or setup.gears or setup.has_spread or setup.has_M_by_length
    return bool(varies) or family in (layout.TIME_STEPS, layout.AGE_TABLE)


class CompiledCurves(Curves):
    """``fields`` fill each draw's record, and ``table`` is the family's own."""

    def __init__(self, stock: Stock, family: int, table: Floats, fields: dict[str, Any]) -> None:
        setup, options = stock.setup, stock.setup.study.model
        self.stock, self.table = stock, np.array(table, order="C")
        self.scale = stock.p.get("Winf", np.ones(stock.n))
        # Yield has no more peaks in F than landable biomass has in age, which is one unless something here is set.
        self.single_peak = family in (layout.CLOSED_FORM, layout.INTEGRAL) and not (
            setup.selection.is_dome or setup.seasonal_growth or options.season or options.releases_fish
        )
        self.single_peak &= not setup.has_steep_M
        self.draws = np.zeros(stock.n, layout.DRAW)
        self.family = family
        fields = fields | {"family": family, "selectivity": setup.selection.code, "single_peak": self.single_peak}
        for name, value in fields.items():
            self.draws[name] = value
        self.draws["price"] = 1.0
        self.draws["steepness"] = stock.p["steepness"] if setup.has_recruitment else 1.0
        self.draws["is_ricker"] = setup.has_recruitment and options.recruitment == "ricker"
        grades = [x for grade in options.grades or () for x in (grade.length, grade.price)]
        self.grades = np.array([len(grades) / 2, *grades])
        self.is_full = needs_full_kernels(setup, family)
        self._work = self._room(_FIRST_TERMS * _MORE_ROOM if setup.has_spread else _FIRST_TERMS)

    def _room(self, terms: int) -> Floats:
        work = aligned(layout.WORK_ROWS, terms)
        work[layout.SPAWNING + layout.GRADES, 0] = 0
        work[layout.GRADES, : self.grades.size] = self.grades
        for row in (layout.BIRTHS, layout.SPAWNING + layout.BIRTHS):
            work[row, :_MONTHS] = self.stock.setup.study.model.births_by_month or 0
        return work

    @property
    def table_by_age(self) -> Floats:
        """For fish that are born in several months, the mean multiplier of F in each month of their age.

        The fit to lengths and the years after a change take it in place of each month's own cohort.
        """
        options = self.stock.setup.study.model
        if not (options.season and (births := options.births_by_month)):
            return self.table
        by_month = np.repeat(self.table, _MONTHS // self.table.shape[1], axis=1)
        halfway = (by_month + np.roll(by_month, -1, axis=1)) / 2  # a fish is born in the middle of its month
        return np.asarray(sum(share * np.roll(halfway, -month, axis=1) for month, share in enumerate(births)))

    @property
    def records(self) -> layout.Draws:
        """By draw and gear."""
        return self.draws[:, None]

    @property
    def tables_by_age(self) -> Floats:
        """By gear."""
        return self.table_by_age[None]

    def fishing(self, F: Floats, gear: Floats) -> tuple[Floats, Floats]:
        """Each gear's own F and position, by draw and gear."""
        return F[:, None], gear[:, None]

    def on_the_way(self, done: float) -> Self:
        """With this share of the changes of its setting, if it has one."""
        return self

    def unfished(self, gear: Floats) -> Floats:
        """The spawners of a recruit, in units of the scale."""
        return self.values(MATURE_BIOMASS, np.zeros((self.stock.n, 1)), gear, self.rows)[:, 0]

    def _solve(self, task: int, what: int, kind: int, rows: Indices, given: Floats, out: Floats) -> None:
        scan = np.empty((2, SCAN_SIZE))
        compiled(loops.solve, self.is_full)(
            task, what, kind, self.draws, self.table, self._work, scan, rows, given, out
        )

    def _fill(self, task: int, what: int, kind: int, rows: Indices, given: list[Floats], out: Floats) -> None:
        """Call the kernels, with more room each time that they run out."""
        rows, columns = np.array(rows, dtype=np.int64), np.ascontiguousarray(np.column_stack(given), dtype=float)
        while True:
            try:
                self._solve(task, what, kind, rows, columns, out)
                return
            except layout.WorkArrayFull:
                if self._work.shape[1] >= MAX_TERMS:
                    raise StudyError(messages.too_many_steps("model", MAX_TERMS)) from None
                self._work = self._room(_MORE_ROOM * self._work.shape[1])

    def _run(self, task: int, what: int, rows: Indices, given: list[Floats], size: int, kind: int = 0) -> Floats:
        answers = 2 if task in (loops.PEAKS, loops.BEST_GEAR) else 1  # an optimum comes with its yield
        out = np.empty((len(rows), answers, size))
        self._fill(task, what, kind, rows, given, out)
        return out

    def values(self, what: int, F: Floats, gear: Floats, rows: Indices) -> Floats:
        return self._run(loops.VALUES, what, rows, [gear, F.max(axis=1, initial=0), F], F.shape[1])[:, 0]

    def spr(self, F: Floats, gear: Floats) -> Floats:
        """Where both edges are sharp, the spawners are the closed form's biomass before and after the later one."""
        p = self.stock.p
        is_plain = "Lm95" not in p and "fecundity_exponent" not in p
        if self.family != layout.CLOSED_FORM or not is_plain or self.stock.setup.selection.code != KNIFE_EDGE:
            return super().spr(F, gear)
        tc, tm = (np.maximum(age, p["tr"]) for age in (gear, p.get("tm", 0.0)))
        later, none = np.maximum(tc, tm), np.zeros((len(F), 1))
        whole = self.values(SELECTED_BIOMASS, none, tm, self.rows)
        after = self.values(SELECTED_BIOMASS, np.hstack([none, F]), later, self.rows)
        with np.errstate(invalid="ignore"):  # callers refuse what is not finite
            before_capture = whole - after[:, :1]
            survive_to_mature = np.exp(-F * np.maximum(tm - tc, 0)[:, None])
            return np.asarray((before_capture + survive_to_mature * after[:, 1:]) / whole)

    def peaks(self, gear: Floats, low: Floats, high: Floats, rows: Indices) -> tuple[Floats, Floats]:
        out = self._run(loops.PEAKS, LANDED_WEIGHT, rows, [gear, high, low], 1 if self.single_peak else _MOST_PEAKS)
        return out[:, 0], out[:, 1, 0]

    def roots(self, what: int, kind: int, shares: Floats, gear: Floats, high: Floats, rows: Indices) -> Floats:
        shares = np.broadcast_to(shares, (rows.size, shares.shape[-1]))
        return self._run(loops.ROOTS, what, rows, [gear, high, shares], shares.shape[1], kind)[:, 0]

    def best_gear(self, F_low: Floats, F_high: Floats, low: Floats, high: Floats, rows: Indices) -> Floats:
        return self._run(loops.BEST_GEAR, LANDED_WEIGHT, rows, [low, F_high, F_low, high], 1)[:, 0, 0].copy()

    def near_best_gear(self, F_low: Floats, F_high: Floats, low: Floats, high: Floats, rows: Indices) -> Floats:
        self.draws["roughly"] = True
        try:
            return self.best_gear(F_low, F_high, low, high, rows)
        finally:
            self.draws["roughly"] = False

    def best_steady_state(self, what: int, gear: Floats, low: Floats, high: Floats, cost: Floats) -> SteadyState:
        given = [gear, high, low, cost, spr_at_collapse(self.stock)]
        kind = int(self.stock.setup.has_recruitment)
        out = self._run(loops.STEADY_STATE, what, self.rows, given, len(SteadyState._fields), kind)
        return SteadyState(*out[:, 0].T)

    def schedule(self, gear: float) -> Floats:
        """The first draw's time steps: a row for each value of :func:`.kernels.steps.mid_step`."""
        schedule = compiled(loops.schedule)
        out = np.empty((_SCHEDULE_ROWS, schedule(self.draws, self.table, gear, np.empty((_SCHEDULE_ROWS, 0)))))
        schedule(self.draws, self.table, gear, out)
        return out

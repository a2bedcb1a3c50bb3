"""The ``summary.json`` and the grids of a mixed fishery."""

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.inputs.tables import Account

from .advice import BY_GEAR, Chance, Counsel, Course, Information, Safety, Thresholds, YieldChange
from .base import Line, Plane, Real, Result, Stated

MIX_OPTIONS = ("current", "first_step", "recommended", "best_for_rest", "effort_only", "gear_only")


class SpeciesScore(Safety):
    """One species under one measure."""

    Lc: Real  # at the central parameters, in the fishery's unit
    mean_yield: float
    yield_change: YieldChange
    scenarios: dict[str, Safety] = {}


class FleetChange(Result):
    """One fleet under a measure. ``effort`` is over its own today, and ``value_change`` is of its own landings."""

    effort: float
    mesh: Real  # null for a fleet that has none
    value_change: YieldChange | None = None


class Setting(Result):
    """With several fleets, ``gears`` has the measure. ``effort`` is then their mean, and ``mesh`` the leading one's."""

    effort: float
    mesh: float
    mean_value: float  # over today's
    gears: dict[str, FleetChange] = {}


class KnifeEdgeTotal(Result):
    """Over the knife edges' own total today.

    ``bias`` is their total over the sigmoid one, less 1, at equal recruits.
    """

    mean_value: float
    risk_any: float
    bias: Real


class MixOption(Course, Setting):
    """``safe`` is of the protected species, and ``risk_any`` of all. A path's yield is the total value."""

    mean_yield: float  # of the total weight
    value_change: YieldChange
    risk_any: float
    risk_any_low: Real = None
    risk_any_high: Real = None
    safe: bool
    species: dict[str, SpeciesScore]
    mean_profit: Real = None
    knife_edge: KnifeEdgeTotal | None = None

    @property
    def total_change(self) -> YieldChange:
        return self.value_change

    @property
    def chance(self) -> Chance:
        return Chance(self.risk_any, self.risk_any_low, self.risk_any_high)


class Protection(Result):
    """``cost`` is the best safe total without a species in the safety rule, less that with it.

    It is null where nothing is safe with it. ``without`` is what would be recommended without it.
    """

    cost: Real
    without: Setting | None


class KnifeEdge(Result):
    """``recommended`` is what knife edges would advise, scored with the real gears. ``kept`` have no sigmoid gear."""

    recommended: MixOption | None
    kept: list[str]


class MixInformation(Information):
    """``factors`` are the species, each as a whole. ``inputs`` has each species' own factors."""

    inputs: dict[str, dict[str, float]]


class MixAdvice(Counsel):
    """Where nothing is safe, ``limiting`` are the species that make it so, and ``best_for_rest`` leaves them out."""

    current: MixOption
    first_step: MixOption | None
    recommended: MixOption | None
    best_for_rest: MixOption | None
    effort_only: MixOption | None
    gear_only: MixOption | None
    candidates: dict[str, MixOption]
    limiting: list[str]
    limiting_cost: Real = None  # of protecting all of those
    protection: dict[str, Protection]
    alone: dict[str, Setting | None]  # the value is the species' own
    knife_edge: KnifeEdge | None
    information: MixInformation
    objective: str
    yield_fraction: float
    discount_rate: float
    implementation_sdlog: float
    n_chosen_on: int
    n_scored_on: int
    by_gear: dict[str, MixOption | None] = {}  # the best safe option in which only that fleet changes

    @property
    def options(self) -> dict[str, MixOption]:
        alone = {own_name(BY_GEAR, name): option for name, option in self.by_gear.items() if option}
        return {name: option for name in MIX_OPTIONS if (option := getattr(self, name))} | alone

    @property
    def next_measure(self) -> MixOption | None:
        return getattr(self, self.next_name) if self.next_name else None

    @property
    def is_certain(self) -> bool:
        return self.n_scored_on == 1


class Member(Result):
    """Means over the draws, in the fishery's units.

    ``share`` is of today's value, and ``folder`` has its own results.
    """

    folder: str
    model: str
    protect: bool
    catch: float
    price: Real
    share: float
    mesh_selects: bool = True
    thresholds: Thresholds
    factor_labels: dict[str, str]


class FleetToday(Result):
    """A named gear of a mix, with the ``species`` that it catches.

    The map's mesh is that of the leading fleet. The meshes of the others that are on the map move in proportion to it.
    """

    mesh: Real
    managed: bool
    species: list[str]
    is_leading: bool
    is_on_map: bool


class MixSummary(Result):
    format: int
    title: str
    seed: int
    versions: dict[str, str]
    digest: str | None
    n_draws: int
    warnings: list[Notice]
    units: Stated[Units]
    mesh: float
    search: dict[str, dict[str, float]]
    assumptions: list[str]
    births_all_year: bool = False  # it was assumed, for a candidate's season
    tables_read: list[Account]
    species: dict[str, Member]
    advice: MixAdvice
    gears: dict[str, FleetToday] = {}

    @property
    def is_priced(self) -> bool:
        return any(member.price for member in self.species.values())


class SpeciesSurface(Result):
    risk: Plane
    median_spr: Plane
    mean_yield: Plane


class MixGrids(Result):
    """Planes are indexed by mesh, then effort. ``knife_edge`` is its total value at today's effort, by mesh."""

    effort: list[float]
    mesh: list[float]
    mean_value: Plane
    risk_any: Plane
    safe: list[list[bool]]
    species: dict[str, SpeciesSurface]
    knife_edge: Line = []

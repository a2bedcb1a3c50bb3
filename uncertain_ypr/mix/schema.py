"""The fishery file's tables and keys."""

from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

from uncertain_ypr.inputs.keys.fields import Keys, NotNegative, Positive, Share, Switch, Text, Whole
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.inputs.schema import (
    AdviceSettings,
    Analysis,
    Candidate,
    Range,
    RegressionSettings,
    Sampling,
    Sensitivity,
)
from uncertain_ypr.study.stock_list import ListOptions
from uncertain_ypr.version import STUDY_FORMAT

MAX_SPECIES = 500
Meshes = Annotated[
    Annotated[Positive, Tag("float")] | Annotated[dict[str, Positive], Field(min_length=1), Tag("dict[str,float]")],
    Discriminator(lambda given: "dict[str,float]" if isinstance(given, dict) else "float"),
]
_FOR_ONE_STOCK = ("F", "Lc", "tc", "min_length", "harvest_slot", "protected_slot", "release_mortality")


class MixSearch(Keys):
    """The measures among which to choose."""

    effort: Range | None = None
    """Multiples of today's: by default from 0 to 3."""
    mesh: Range | None = None
    """By default from half of today's to 2.5 times. With several gears, these bounds hold for each."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.effort and not (self.effort.min >= 0 and self.effort.min + self.effort.max > 0):
            raise ValueError(f"effort runs from {self.effort.min:g} to {self.effort.max:g}; keep it at or above 0.")
        if self.effort and self.effort.step and not (self.effort.min or self.effort.last_index):
            raise ValueError("the step of effort is above its max, which leaves no fishing. Take a smaller one.")
        if self.mesh and self.mesh.min <= 0:
            raise ValueError(f"mesh starts at {self.mesh.min:g}; keep it above 0.")
        return self


class FleetLevers(Keys):
    """What a candidate sets for one fleet. What it leaves out is as the candidate has it for all."""

    effort: NotNegative | None = None
    """A multiple of that fleet's effort today."""
    mesh: Positive | None = None


class MixCandidate(Candidate):
    """A measure of your own: an effort, a mesh and a season. What it leaves out stays as it is today."""

    mesh: Positive | None = None
    gears: dict[str, FleetLevers] | None = None  # type: ignore[assignment]
    """The effort and the mesh of single fleets, by their names."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if given := [key for key in _FOR_ONE_STOCK if key in self.model_fields_set]:
            raise ValueError(
                f"{given[0]} differs between species, so a fleet cannot set it. Give effort, mesh or season."
            )
        return self


class MixAdviceSettings(AdviceSettings):
    """The manager's thresholds, for every species. Those that are left out are each species' own."""

    candidates: list[MixCandidate] = Field(default_factory=list)  # type: ignore[assignment]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.lever == "F":
            raise ValueError('lever = "F" is for one stock, as each species has an F of its own. Leave it out.')
        if self.yield_scale == "recruit":
            raise ValueError("yields per recruit cannot be added up over species. Leave yield_scale out.")
        if self.selection_factor:
            raise ValueError("each species' selection_factor follows from its Lc and today's mesh. Leave it out.")
        if len({candidate.name for candidate in self.candidates}) < len(self.candidates):
            raise ValueError("two candidates have the same name. Give each its own.")
        return self


class Entry(Keys):
    """A species. In place of ``study``, it may have a study's own tables, such as model and parameters."""

    name: Text
    study: Text | None = None
    """Its study file."""
    catch: Parameter | None = None
    """Today's yearly landings, in the fishery's unit: by default those in its study."""
    price: Parameter | None = None
    """For each unit of catch: by default that in its study, or else 1."""
    protect: Switch = True
    """Whether it must be safe for a measure to be."""
    mesh_selects: Annotated[Switch | None, Field(title="A wider mesh lets it out")] = None
    """If not, as for a ray, its gear stays as it is today, whatever the mesh."""


class SpeciesTable(ListOptions):
    """A table with a row for each species, which sets the central values of a template."""

    file: Text
    template: Text


class FisheryFile(Keys):
    """An uncertain-ypr fishery."""

    format: Annotated[Whole, Field(ge=1)] = STUDY_FORMAT
    title: Annotated[str, Field(strict=True)] = "Mixed fishery"
    mesh: Annotated[Meshes, Field(title="Mesh size")]
    """Today's, in the unit of length. With several gears, it is a table of each one's, by their names."""
    M_correlation: Annotated[Share, Field(title="Correlation of the errors in M")] = 0.0
    """The rank correlation of the species' errors in M, which is high where one method gave them all."""
    units: Units = Units()
    search: MixSearch = MixSearch()
    sampling: Sampling = Sampling()
    sensitivity: Sensitivity = Sensitivity()
    regression: RegressionSettings = RegressionSettings()
    analysis: Analysis = Analysis()
    advice: MixAdviceSettings = MixAdviceSettings()
    species: list[dict[str, Any]] = Field(default_factory=list)
    species_table: SpeciesTable | None = None

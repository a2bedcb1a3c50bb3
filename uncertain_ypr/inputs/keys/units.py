"""The study's ``[units]`` table."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from .fields import Keys, Text, any_case

Length = Literal["mm", "cm", "m", "in"]
Weight = Literal["mg", "g", "kg", "t", "oz", "lb"]


def _tonnes(unit: Any) -> Any:
    return "t" if str(unit).casefold() in ("tonne", "tonnes", "mt") else unit


class Units(Keys):
    """The units of every length and weight in the study. Time is in years."""

    length: Annotated[Length, any_case(Length), Field(title="Unit of length")] = "cm"
    weight: Annotated[Weight, any_case(Weight), Field(title="Unit of weight")] = "g"
    catch: Annotated[Weight, any_case(Weight), BeforeValidator(_tonnes)] | None = Field(
        default=None, title="Unit of landings"
    )
    """The unit of landings, and so of prices: t by default."""
    currency: Text | None = None

    @property
    def named(self) -> dict[str, str]:
        return {
            "length": self.length,
            "weight": self.weight,
            "catch": self.catch or "t",
            "currency": self.currency or "money",
        }

"""The types that the study's tables are made of."""

from typing import Annotated, Any, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from uncertain_ypr.support.names import recognise


class Keys(BaseModel):
    """A table of the study file: frozen, and with no unknown keys."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        serialize_by_alias=True,
        defer_build=True,
    )

    def but(self, **changes: Any) -> Self:
        """A copy with some keys changed. They are not checked again."""
        return self.model_copy(update=changes)


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Number = Annotated[float, Field(strict=True)]
Positive = Annotated[float, Field(strict=True, gt=0)]
NotNegative = Annotated[float, Field(strict=True, ge=0)]
Share = Annotated[float, Field(strict=True, ge=0, le=1)]
Probability = Annotated[float, Field(strict=True, gt=0, lt=1)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(_whole)]
Switch = Annotated[bool, Field(strict=True)]
Text = Annotated[str, Field(strict=True, min_length=1)]
Pair = Annotated[list[Number], Field(min_length=2, max_length=2)]


def any_case(choices: Any) -> BeforeValidator:
    """Accept a ``Literal``'s choices in any case, and with hyphens or spaces for underscores."""
    names = get_args(choices)

    def respell(value: Any) -> Any:
        if isinstance(value, str) and (name := recognise(value, names)):
            return name
        return value

    return BeforeValidator(respell)

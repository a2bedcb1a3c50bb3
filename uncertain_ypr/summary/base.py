"""The one place where a result becomes JSON, and is read back."""

import json
from typing import Annotated, Any, Self, TypeAlias, TypeVar

from pydantic import BaseModel, ConfigDict, PlainSerializer

from uncertain_ypr.support.arrays import Json

Real: TypeAlias = float | None  # a number that can be undefined
Line: TypeAlias = list[Real]
Plane: TypeAlias = list[Line]
_Table = TypeVar("_Table", bound=BaseModel)
Stated = Annotated[_Table, PlainSerializer(lambda table: table.model_dump(exclude_none=True))]  # a table of the study


class Result(BaseModel):
    """A field that was never set has no key in the JSON. So a newer field has a default, and older results open."""

    model_config = ConfigDict(frozen=True, ser_json_inf_nan="null", populate_by_name=True, defer_build=True)

    def but(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)

    @classmethod
    def extending(cls, *parts: "Result", **fields: Any) -> Self:
        """Build a result from others whose fields it inherits, and from the fields that it adds to them."""
        return cls(**{name: value for part in parts for name, value in part.given().items()}, **fields)

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in self if name in self.model_fields_set}

    def to_json(self) -> Json:
        """Plain data, with null for each number that is not finite."""
        data: Json = json.loads(self.model_dump_json(exclude_unset=True, by_alias=True))
        return data

"""The study file's JSON Schema, for editors."""

import copy

from uncertain_ypr.support.arrays import Json

from .keys.gear import GEAR_PARAMETERS
from .keys.glossary import PARAMETERS, own_name, term
from .schema import StudyFile


def json_schema() -> Json:
    """The schema of a study in its canonical spelling."""
    schema = StudyFile.model_json_schema()
    definitions = schema["$defs"]
    definitions["Parameter"]["properties"]["estimator"]["anyOf"].insert(0, {"type": "string"})
    either = {"anyOf": [{"type": "number"}, {"$ref": "#/$defs/Parameter"}]}
    definitions["Parameters"] = {
        "type": "object",
        "description": "Other names are allowed only where a user's model lists them.",
        "properties": {name: {**either, "description": entry.label} for name, entry in PARAMETERS.items()},
        "additionalProperties": either,
    }
    for name in GEAR_PARAMETERS:
        definitions["Gear"]["properties"][name] = {**either, "description": term(own_name(name, "of this gear")).label}
    override = copy.deepcopy(definitions["ModelOptions"])
    del override["required"]
    definitions["Scenario"]["properties"]["model"] = override
    for table in (schema, definitions["Scenario"]):
        table["properties"]["parameters"] = {"$ref": "#/$defs/Parameters"}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": "uncertain-ypr study"}

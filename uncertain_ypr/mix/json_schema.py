"""One JSON Schema for study files and fishery files."""

from uncertain_ypr.inputs.json_schema import json_schema
from uncertain_ypr.support.arrays import Json

from .schema import Entry, FisheryFile


def file_schema() -> Json:
    schema, fishery, entry = json_schema(), FisheryFile.model_json_schema(), Entry.model_json_schema()
    schema["$defs"], keys = fishery["$defs"] | schema["$defs"], schema["properties"]
    amount = schema["$defs"]["Parameters"]["additionalProperties"]
    species = keys | entry["properties"] | {"catch": amount, "price": amount}
    schema["$defs"]["Species"] = {
        "type": "object",
        "properties": species,
        "required": ["name"],
        "additionalProperties": False,
    }
    own = fishery["properties"] | {"species": {"type": "array", "items": {"$ref": "#/$defs/Species"}}}
    either = {key: {"anyOf": [keys[key], own[key]]} for key in ("search", "advice")}
    schema["properties"] = keys | {key: x for key, x in own.items() if key not in keys} | either
    schema["if"] = {"anyOf": [{"required": ["species"]}, {"required": ["species_table"]}]}
    for branch, allowed, required in (("then", own, ["mesh"]), ("else", keys, schema.pop("required"))):
        narrowed = {key: allowed[key] for key in either}
        schema[branch] = {"required": required, "propertyNames": {"enum": list(allowed)}, "properties": narrowed}
    return schema

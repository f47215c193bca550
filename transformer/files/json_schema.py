"""A file's JSON Schema, for editors."""

from typing import Any

from transformer.files.keys import OTHER_UNITS, Table


def _without_null(node: Any) -> Any:
    """TOML has no null: an optional key is simply left out."""
    if isinstance(node, list):
        return [_without_null(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {name: _without_null(value) for name, value in node.items() if value is not None}
    if len(options := [option for option in node.get("anyOf", ()) if option != {"type": "null"}]) == 1:
        del node["anyOf"]
        node |= options[0]
    if node.get("type") != "object" and isinstance(node.get("title"), str):
        del node["title"]
    return node


def _add_other_units(table: dict[str, Any]) -> None:
    for name in list(table["properties"]):
        stem, _, unit = name.rpartition("_")
        others = [f"{stem}_{other}" for other in OTHER_UNITS.get(unit, {})]
        table["properties"] |= {other: {"type": "number", "description": f"Instead of {name}."} for other in others}
        if others and name in table.get("required", ()):
            table["required"].remove(name)
            table.setdefault("allOf", []).append({"anyOf": [{"required": [key]} for key in (name, *others)]})


def json_schema(table: type[Table], other_units: bool = True) -> dict[str, Any]:
    schema: dict[str, Any] = _without_null(table.model_json_schema())
    for definition in schema.get("$defs", {}).values() if other_units else ():
        _add_other_units(definition)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}

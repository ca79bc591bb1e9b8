"""The schemas of the stored JSON formats, as lines that name no class. To renew the snapshot:

python -m tests.store.schemas > tests/store/schemas.txt
"""

from pydantic import TypeAdapter

from thermoscore.folder.attempts import ATTEMPT
from thermoscore.folder.manifest import MANIFEST
from thermoscore.formats.blend_file import BlendWeights
from thermoscore.store.versions import CAMPAIGN, SCORES
from thermoscore.store.weights import WEIGHTS


def _lines(place, schema, definitions):
    """Yield `place: type` for every value under a JSON Schema, with the keys in the order in which they are written."""
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]]
    if "anyOf" in schema:
        for choice in schema["anyOf"]:
            yield from _lines(place, choice, definitions)
    elif "properties" in schema:
        for key, inner in schema["properties"].items():
            optional = "" if key in schema.get("required", ()) else "?"
            default = f" (default {inner['default']!r})" if inner.get("default") not in (None, []) else ""
            for line in _lines(f"{place}.{key}{optional}", inner, definitions):
                yield line + default
    elif "additionalProperties" in schema:
        yield from _lines(f"{place}.*", schema["additionalProperties"], definitions)
    elif "items" in schema:
        yield from _lines(f"{place}[]", schema["items"], definitions)
    elif "prefixItems" in schema:
        for index, item in enumerate(schema["prefixItems"]):
            yield from _lines(f"{place}[{index}]", item, definitions)
    else:
        yield f"{place}: {schema.get('enum') or schema['type']}"


def lines_of(name, record):
    schema = TypeAdapter(record).json_schema(mode="serialization")
    return list(_lines(name, schema, schema.get("$defs", {})))


def all_lines():
    formats = {"scores": SCORES, "campaign": CAMPAIGN, "weights": WEIGHTS, "record": MANIFEST, "unfinished": ATTEMPT}
    lines = []
    for name, kind in formats.items():
        lines += [f"{name}: version {kind.version}", *lines_of(name, kind.record)]
    return lines + lines_of("blend", BlendWeights)


if __name__ == "__main__":
    print("\n".join(all_lines()))

"""Nested mappings and lists, as YAML and JSON give them."""

from collections.abc import Iterator, Mapping

Document = Mapping[str, object]


def merged(base: Document, overrides: Document) -> dict[str, object]:
    """`base` with `overrides` laid over it. Where both hold a mapping, those are merged too."""
    result = dict(base)
    for key, value in overrides.items():
        below = result.get(key)
        if isinstance(below, dict) and isinstance(value, dict):
            value = merged(below, value)
        result[key] = value
    return result


def values_in(document: object) -> Iterator[str]:
    """Every text and number in it, however deep, as text."""
    if isinstance(document, Mapping | list):
        for member in document.values() if isinstance(document, Mapping) else document:
            yield from values_in(member)
    elif document is not None and not isinstance(document, bool):
        yield str(document)

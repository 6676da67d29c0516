"""Sections of a YAML file, and their validation, with pydantic's errors put in a user's terms."""

import dataclasses
import inspect
import re
import reprlib
import typing
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import ClassVar, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from radio_adapters.support.errors import InputError

Model = TypeVar("Model", bound=BaseModel)

_UNKNOWN_KEY = ("extra_forbidden", "unexpected_keyword_argument")
_EXPECTED = {
    "model_type": "must hold keys and values",
    "dataclass_type": "must hold keys and values",
    "dict_type": "must hold keys and values",
    "tuple_type": "must be a list",
    "list_type": "must be a list",
    "invalid_key": "must be a key's name",
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "must be a whole number"),
    **dict.fromkeys(("float_type", "float_parsing", "finite_number"), "must be a number"),
    **dict.fromkeys(("bool_type", "bool_parsing"), "must be true or false"),
    "too_short": "must not be empty",
    "string_too_short": "must not be empty",
}
# What these keys hold is never quoted back, nor is a section, as it may be a misplaced secret.
_NEAR_SECRETS = ("key_file", "token_file")
_NOT_A_SECTION = ("model_type", "dataclass_type")


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_empty_sections(cls, value: object) -> object:
        """YAML reads `policy:`, with nothing under it, as null. It means the defaults."""
        if not isinstance(value, dict):
            return value
        sections = [
            key for key, field in cls.model_fields.items() if _is_section(type(field.default))
        ]
        return {key: held for key, held in value.items() if held is not None or key not in sections}


class SectionWithKind(Section):
    """A section in which `kind` decides which other keys belong."""

    # For each kind, the keys that it needs, and those that it may have.
    KEYS: ClassVar[dict[str, tuple[tuple[str, ...], tuple[str, ...]]]]
    kind: str

    @model_validator(mode="after")
    def _keys_suit_kind(self) -> "SectionWithKind":
        needed, optional = self.KEYS[self.kind]
        for key in needed:
            if getattr(self, key) is None:
                raise InputError(f"kind {self.kind} needs {key}")
        for key in sorted(self.model_fields_set - {"kind", *needed, *optional}):
            raise InputError(f"{key} does not belong to kind {self.kind}: set kind, or remove it")
        return self


def validate(model: type[Model], document: object) -> Model:
    try:
        return model.model_validate(document)
    except ValidationError as failure:
        # A misspelt key also leaves the right one missing, and is the better one to report.
        error = min(failure.errors(), key=lambda error: error["type"] not in _UNKNOWN_KEY)
        raise InputError(_explain(model, error)) from None


def _is_section(kind: type) -> bool:
    return issubclass(kind, BaseModel) or dataclasses.is_dataclass(kind)


def _explain(model: type[BaseModel], error: ErrorDetails) -> str:
    location, kind = error["loc"], error["type"]
    key = "".join(
        f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location
    ).lstrip(".")
    if kind in _UNKNOWN_KEY:
        if run_together := re.match(r".*?[:=](?=.)", key):  # The rest is a value, maybe a secret.
            return f"unknown key '{run_together[0]}…': write `key: value`, with a space"
        known = _keys_at(model, location[:-1])
        close = get_close_matches(str(location[-1]).lower(), known, n=1)
        hint = f"did you mean {close[0]!r}?" if close else f"the keys here are {', '.join(known)}"
        return f"unknown key {key!r}: {hint}"
    if kind == "missing":
        return f"{key} is missing"
    if error["input"] is None and key:
        return f"{key} has no value: give it one"
    if kind == "value_error":
        return f"{key}: {error['ctx']['error']}".removeprefix(": ")
    if kind == "too_long":
        return f"{key} lists {len(error['input']):,}: keep {error['ctx']['max_length']:,} at most"
    expected = _EXPECTED.get(kind) or error["msg"].replace("Input should", "must")
    if kind in _NOT_A_SECTION or key.endswith(_NEAR_SECRETS):
        return f"{key or 'it'} {expected}"
    return f"{key or 'it'} {expected}, not {reprlib.repr(error['input'])}"


def _keys_at(section: type, location: Sequence[int | str]) -> list[str]:
    for part in location:
        if isinstance(part, str):
            section = next(_sections_in(typing.get_type_hints(section)[part]))
    if issubclass(section, BaseModel):
        return [field.alias or name for name, field in section.model_fields.items()]
    return list(inspect.signature(section).parameters)


def _sections_in(annotation: object) -> Iterator[type]:
    if arguments := typing.get_args(annotation):
        for argument in arguments:
            yield from _sections_in(argument)
    elif isinstance(annotation, type) and _is_section(annotation):
        yield annotation

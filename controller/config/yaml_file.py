"""Reads a YAML file into plain dicts, lists and scalars.

PyYAML only parses here. Values are built below, so no tag can make an object, every use of an
alias counts against the limits, and nothing is a number or a boolean unless it looks like one:
1:30, 010, 2024-01-02 and NO stay text, and 510e6 is a number.

No error quotes a tag or an alias: it may be a password that starts with ! or *.
"""

import re
import reprlib
from collections.abc import Callable
from pathlib import Path

import yaml

from radio_adapters.support.errors import InputError
from radio_adapters.support.text_file import read_text

MAX_BYTES = 256 * 2**10  # a long config has a few thousand
MAX_DEPTH = 32  # a config nests four deep
MAX_VALUES = 100_000  # with aliases expanded
CHARS_PER_VALUE = 100  # long text counts as several values, so that aliases cannot multiply it

_TAG = "tag:yaml.org,2002:"
_WHOLE = r"[-+]?(?:0|[1-9](?:_?[0-9]){0,99})"
_SCALARS: dict[str, tuple[str, Callable[[str], object]]] = {  # the first match decides
    f"{_TAG}null": (r"~|null|Null|NULL|", lambda text: None),
    f"{_TAG}bool": (r"true|True|TRUE|false|False|FALSE", lambda text: text.lower() == "true"),
    f"{_TAG}int": (_WHOLE, int),
    f"{_TAG}float": (rf"(?:{_WHOLE}(?:\.[0-9]*)?|[-+]?\.[0-9]+)(?:[eE][-+]?[0-9]{{1,2}})?", float),
    f"{_TAG}merge": (r"<<", str),
    f"{_TAG}str": (r"(?s:.*)", str),
}
_TOO_DEEP = f"nested deeper than the limit of {MAX_DEPTH} levels"
_UNKNOWN_TAG = "unknown tag: remove it, or put a value that starts with ! in quotes"


class _Loader(yaml.BaseLoader):
    """Tags plain scalars by the table above, in place of the rules of YAML 1.1."""


for _tag, (_pattern, _) in _SCALARS.items():
    _Loader.add_implicit_resolver(_tag, re.compile(rf"(?:{_pattern})\Z"), None)


def read_yaml(path: Path) -> dict[str, object]:
    # Text copied from a web page is indented with no-break spaces, which YAML takes for letters.
    root = _parse(read_text(path, MAX_BYTES).replace("\xa0", " "), path)
    if not isinstance(root, yaml.MappingNode):
        line = root.start_mark.line + 1 if root else 1
        raise InputError(f"{path}, line {line}: expected settings, written as `key: value`")
    return _Builder(path).mapping(root, depth=1)


def _parse(text: str, path: Path) -> yaml.Node | None:
    try:
        loader = _Loader(text)
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        cause = f"remove the control character {text[error.position]!r}"
        raise InputError(f"{path}, line {line}: {cause}") from None
    try:
        return loader.get_single_node()
    except yaml.MarkedYAMLError as error:
        mark, cause = error.problem_mark or loader.get_mark(), _explain(error)
    except RecursionError:
        mark, cause = loader.get_mark(), _TOO_DEEP
    except (ValueError, OverflowError):  # the scanner lets these out, as for "\U99999999"
        mark, cause = loader.get_mark(), "an escape or a directive is out of range"
    raise InputError(f"{path}, line {mark.line + 1}: {cause}")


def _explain(error: yaml.MarkedYAMLError) -> str:
    if "character '\\t'" in str(error.problem):
        return "YAML allows no tab here: use spaces"
    if "character '`'" in str(error.problem):
        return "no value may start with `: remove a Markdown code fence, or put the value in quotes"
    if str(error.problem).startswith("found undefined alias"):
        return "no anchor has this alias's name: define it, or put the value in quotes"
    if str(error.problem).startswith("found undefined tag"):
        return _UNKNOWN_TAG
    if error.context and error.context_mark:
        return f"{error.problem} ({error.context} on line {error.context_mark.line + 1})"
    return str(error.problem)


class _Builder:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._values = 0

    def mapping(self, node: yaml.MappingNode, depth: int) -> dict[str, object]:
        merged: dict[str, object] = {}
        own: dict[str, object] = {}
        line_by_key: dict[str, int] = {}
        self._require_tag(node, "map")
        for key_node, value_node in node.value:
            if not isinstance(key_node, yaml.ScalarNode):
                raise self._error(key_node, "a key must be a name, not a list or a mapping")
            self._value(key_node, depth)
            key = key_node.value
            if key in line_by_key:
                cause = f"the key {key!r} is repeated from line {line_by_key[key]}: keep one"
                raise self._error(key_node, cause)
            line_by_key[key] = key_node.start_mark.line + 1
            value = self._value(value_node, depth + 1)
            if key_node.tag == f"{_TAG}merge":
                merged = self._merge(value, key_node)
            else:
                own[key] = value
        return merged | own

    def _value(self, node: yaml.Node, depth: int) -> object:
        self._values += 1 + len(node.value) // CHARS_PER_VALUE
        if self._values > MAX_VALUES:
            raise self._error(node, f"over the limit of {MAX_VALUES:,} values, aliases expanded")
        if isinstance(node, yaml.ScalarNode):
            return self._scalar(node)
        if depth > MAX_DEPTH:
            raise self._error(node, _TOO_DEEP)
        if isinstance(node, yaml.MappingNode):
            return self.mapping(node, depth)
        self._require_tag(node, "seq")
        return [self._value(item, depth + 1) for item in node.value]

    def _scalar(self, node: yaml.ScalarNode) -> object:
        if node.tag not in _SCALARS:
            raise self._error(node, _UNKNOWN_TAG)
        pattern, convert = _SCALARS[node.tag]
        if not re.fullmatch(pattern, node.value):
            raise self._error(node, f"{reprlib.repr(node.value)} does not suit its tag")
        if re.search(r"[\0\ud800-\udfff]", node.value):  # no file name or log can hold these
            raise self._error(node, "this escape is not a character: type the character itself")
        return convert(node.value)

    def _merge(self, value: object, node: yaml.Node) -> dict[str, object]:
        merged: dict[str, object] = {}
        for source in reversed(value) if isinstance(value, list) else [value]:
            if not isinstance(source, dict):
                raise self._error(node, "<< takes a mapping, or a list of mappings")
            merged |= source
        return merged

    def _require_tag(self, node: yaml.Node, kind: str) -> None:
        if node.tag != _TAG + kind:
            raise self._error(node, _UNKNOWN_TAG)

    def _error(self, node: yaml.Node, cause: str) -> InputError:
        return InputError(f"{self._path}, line {node.start_mark.line + 1}: {cause}")

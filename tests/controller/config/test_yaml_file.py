from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.config.yaml_file import read_yaml
from radio_adapters.support.errors import InputError

ALIAS_BOMB = "a0: &a0 [x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12)
)
MISTAKES = {
    "line 3: the key 'b' is repeated from line 2": "a:\n  b: 1\n  'b': 2\n",
    "line 2: .*flow sequence on line 1": "a: [1, 2\nb: 3\n",
    "line 2: YAML allows no tab": "a:\n\tb: 1\n",
    "line 1: unknown tag": "a: !include other.yaml\n",
    "line 1: unknown tag: remove it": "a: !!python/tuple [1]\n",
    "line 1: 'x' does not suit its tag": "a: !!int x\n",
    "line 2: expected settings": "# a list\n- 1\n",
    "line 1: expected settings": "",
    "line 2: .*another document": "a: 1\n---\nb: 2\n",
    "line 1: a key must be a name": "[a]: 1\n",
    "line 1: << takes a mapping": "<<: 1\n",
    "line 2: remove the control character": "a: 1\nb: \x07\n",
    "line 1: an escape or a directive": 'a: "\\U99999999"',
    "line 1: this escape is not a character": 'a: "\\ud800"',
    "line 1: nested deeper": "a: " + "[" * 100_000,
    "limit of 32 levels": "a: &a [*a]\n",
    "limit of 100,000 values": ALIAS_BOMB,
    "aliases expanded": f"a: &a {'x' * 50_000}\nb: [{'*a, ' * 500}]",
    "larger than the limit": "#" * 300_000,
}
TOKENS = [*"[]{}:,-?|>'\"\\\n\t #%1a", ": ", "- ", "&a ", "*a", "<<", "!!int ", "!", "---"]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("yaml") / "link.yaml"

    def read(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_yaml(path)

    return read


def test_numbers_booleans_and_null_are_typed(read):
    values = read("a: [510e6, 1.5, -.5, 12, 1_000, true, False, null, '12', !!str 12]\n1:")
    assert repr(values) == repr(
        {"a": [510e6, 1.5, -0.5, 12, 1000, True, False, None, "12", "12"], "1": None}
    )


@pytest.mark.parametrize("text", ["1:30", "010", "2024-01-02", "NO", "on", ".nan", "1e999", "="])
def test_the_traps_of_yaml_1_1_stay_text(read, text):
    assert read(f"a: {text}") == {"a": text}


def test_a_merged_key_may_be_overridden(read):
    values = read("a: &a {x: 1, y: 2}\nb: {y: 3, <<: [*a, {x: 4, z: 5}]}")
    assert values["b"] == {"x": 1, "y": 3, "z": 5}


def test_text_pasted_from_a_web_page_into_notepad_is_read(read):
    assert read("a:\r\n\xa0\xa0b:\xa0é\r\n".encode("utf-16")) == {"a": {"b": "é"}}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_is_refused_with_file_line_and_cause(read, message):
    with pytest.raises(InputError, match=rf"link\.yaml.*{message}"):
        read(MISTAKES[message])


@given(st.binary() | st.lists(st.sampled_from(TOKENS)).map(lambda tokens: "a: " + "".join(tokens)))
def test_any_input_gives_a_mapping_or_an_input_error(read, content):
    with suppress(InputError):
        assert all(isinstance(key, str) for key in read(content))


def test_a_code_fence_that_was_copied_with_a_config_is_named(tmp_path):
    (path := tmp_path / "pasted.yaml").write_text("```yaml\nseed: 1\n```\n")
    with pytest.raises(InputError, match=r"line 1: .* remove a Markdown code fence"):
        read_yaml(path)

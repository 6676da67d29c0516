from radio_adapters.support.documents import merged, values_in


def test_mappings_are_merged_at_any_depth_and_anything_else_is_replaced():
    base = {"a": {"b": {"c": 1, "d": 2}, "e": [1]}, "f": {"g": 1}}
    overrides = {"a": {"b": {"c": 3}, "e": [2]}, "f": None}
    assert merged(base, overrides) == {"a": {"b": {"c": 3, "d": 2}, "e": [2]}, "f": None}
    assert base["a"]["b"]["c"] == 1


def test_every_text_and_number_is_found_but_no_key_flag_or_null():
    assert list(values_in({"a": ["x", {"b": 1.5}], "c": True, "d": None})) == ["x", "1.5"]

import re
import tracemalloc

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from controller.config import load_scenario, load_setup, scenario_names
from controller.config.presets import PRESETS
from controller.config.warnings import warnings_about
from controller.spectrum import open_grant_source
from controller.spectrum.grants import granted_at
from radio_adapters.support.errors import InputError
from tests.support import ROOT

LINK = "link: {channels: [510 MHz, 530 MHz], rates: testbed}\n"


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "link.yaml").write_text(text)
        return load_setup(tmp_path / "link.yaml")

    return load


def write_table(path, channels, rates):
    rows = [f"0,{channel},{rate},1" for channel in channels for rate in rates]
    path.write_text("\n".join(["time_s,channel,rate_mbps,success", *rows]))


def test_frequencies_may_be_spelt_many_ways(load):
    plan = load("link: {channels: [510e6, 530 MHz, 550mhz, 2.4GHz], rates: 802.11a}").plan
    assert [channel.freq_hz for channel in plan.channels] == [510e6, 530e6, 550e6, 2.4e9]
    assert plan.rates == PRESETS["802.11a"]


def test_a_rate_left_out_follows_from_the_modems_airtime(load):
    plan = load("link: {channels: [510e6], rates: [16qam-1/2, {mcs: qpsk-1/2}]}").plan
    assert [rate.mcs for rate in plan.rates] == ["qpsk-1/2", "16qam-1/2"]
    assert plan.rates_mbps == pytest.approx((5.68, 11.03), abs=0.1)


def test_a_trace_beside_the_config_stands_in_for_the_link(load, tmp_path):
    write_table(tmp_path / "t.csv", ["north", "south"], [6, 13, 19.5, 26, 39, 52, 58.5, 65])
    plan = load("radio: {adapter: loopback, trace: t.csv}").plan
    assert [channel.label for channel in plan.channels] == ["north", "south"]
    assert [rate.mcs for rate in plan.rates] == [rate.mcs for rate in PRESETS["802.11n"]]
    assert plan.rates_mbps[0] == 6


@pytest.mark.parametrize("count", [1, 2, 5, 16, 32])
def test_any_number_of_rates_in_a_trace_get_distinct_names(load, tmp_path, count):
    write_table(tmp_path / "t.csv", [1], range(1, count + 1))
    assert len({rate.mcs for rate in load("radio: {trace: t.csv}").plan.rates}) == count


@pytest.mark.parametrize(
    ("labels", "frequencies_mhz"),
    [
        (["2412 MHz", "2437 MHz"], [2412, 2437]),
        (["433.92mhz", "915e6", '"2,412 GHz"', '"5,8 GHz"'], [433.92, 915, 2412, 5800]),
        (["510 MHz", "north"], [510, 520]),
        (["2.412 GHz", "2412 MHz"], [2412, 2422]),
        ([1, 6, '"2,412 MHz"', "1e300"], [510, 520, 530, 540]),
    ],
)
def test_a_label_that_spells_a_frequency_is_that_frequency(load, tmp_path, labels, frequencies_mhz):
    write_table(tmp_path / "t.csv", labels, [6])
    plan = load("radio: {adapter: loopback, trace: t.csv}").plan
    assert [channel.freq_hz / 1e6 for channel in plan.channels] == frequencies_mhz


def test_a_radio_process_with_no_grants_is_given_the_frequencies_that_it_knows(load, tmp_path):
    write_table(tmp_path / "t.csv", ["2412 MHz", "2437 MHz"], [6])
    plan = load("radio: {trace: t.csv}").plan
    assert [channel.freq_hz for channel in plan.channels] == [510e6, 520e6]


@pytest.mark.parametrize("adapter", ["loopback", "zeromq"])
def test_grants_go_by_a_traces_frequencies_and_one_that_is_made_up_is_told(load, tmp_path, adapter):
    write_table(tmp_path / "t.csv", ["2412 MHz", "2437 MHz", "5180 MHz", "north"], [6])
    grant = "{low: 2400 MHz, high: 2483 MHz, stop: 2100-01-01T00:00:00Z}"
    (tmp_path / "g.yaml").write_text(f"grants: [{grant}]")
    setup = load(
        f"radio: {{adapter: {adapter}, trace: t.csv}}\nspectrum: {{kind: file, path: g.yaml}}"
    )
    assert granted_at(setup.plan, open_grant_source(setup).fetch(), 2e9).channels == {0, 1}
    (warning,) = warnings_about(setup.plan, setup.config)
    assert "'north' has no frequency of its own" in warning


def test_a_trace_labelled_by_frequency_is_matched_by_frequency(load, tmp_path):
    write_table(tmp_path / "t.csv", ["510 MHz", "530 MHz"], [6])
    plan = load("link: {channels: [530e6, 510e6]}\nradio: {trace: t.csv}").plan
    assert [channel.freq_hz for channel in plan.channels] == [510e6, 530e6]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (LINK + "polcy: {}", "unknown key 'polcy': did you mean 'policy'?"),
        (LINK + "air: {fading: {dopler: 1}}", "'air.fading.dopler': did you mean 'doppler'?"),
        ("link: {chanels: [1e9], rates: testbed}", "did you mean 'channels'?"),
        ("link: {channels: [1e9], rates: [{mcs: qpsk-1/2, rat: 1}]}", "did you mean 'rate'?"),
        ("link: {channels: [510], rates: testbed}", "link.channels[1]: 510 has no unit"),
        ("link: {channels: [1e9, 1 GHz], rates: testbed}", "lists 1 GHz 2 times"),
        ("link: {channels: [], rates: testbed}", "link.channels must not be empty"),
        ("link: {channels: [1e9], rates: [qpsk-7/8]}", "'qpsk-7/8' is not an MCS"),
        ("link: {channels: [1e9], rates: wifi}", "one of testbed, 802.11a, 802.11n"),
        ("link: {channels: [1e9]}", "link.rates is missing"),
        ("radio: {adapter: loopback}", "link is missing"),
        (LINK + "policy: {name: klucbu}", "did you mean 'kl-ucb-u'?"),
        (LINK + "policy: {window: -3}", "policy.window"),
        (LINK + "radio: {in_flight: 0}", "radio.in_flight must be greater than or equal to 1"),
        (LINK + "radio: {timeout: 0}", "radio.timeout"),
        (LINK + "radio: {commands: 5555}", "radio.commands: 5555 is not an endpoint"),
        (LINK + "radio: {commands: 'tcp://*:5555'}", "radio.commands is not on loopback"),
        (LINK + "metrics: {listen: '0.0.0.0:8464'}", "set allow_remote: true"),
        (LINK + "radio: {scenario: ofice}", "nor a scenario"),
        (LINK + "radio: {key_file: ''}", "radio.key_file must not be empty"),
        (LINK + "radio: {trace: ''}", "radio.trace must not be empty"),
        (LINK + "radio: {driver_options: {a: 1}}", "only the lyrtech adapter takes a driver"),
        (LINK + "traffic: {kind: udp, deliver: 0}", "deliver needs a port above 0"),
        (LINK + "spectrum: {kind: paws, url: 'https://example.org/a b'}", "write a space as %20"),
        ("link: {channels: [1e9], bandwidth: 1e305 Hz}", "link.bandwidth must be less than"),
        ("link: {channels: [1e9], bandwidth: 1e-300 Hz}", "link.bandwidth must be greater than"),
        ("link: {rates: [{mcs: qpsk-1/2, rate: 1e-320}]}", "rate must be greater than"),
        ("link: {overhead: 1e308 s}", "link.overhead must be less than"),
        (LINK + "radio: {device: {settling: 1e308 s}}", "settling must be at most"),
        pytest.param(
            f"link: {{channels: {[10**9 + n for n in range(1025)]}}}",
            "link.channels lists 1,025: keep 1,024 at most",
            id="1,025 channels",
        ),
        (LINK + "seed: 1.5", "seed must be a whole number, not 1.5"),
        (LINK + "allow_remote: maybe", "allow_remote must be true or false, not 'maybe'"),
        (LINK + "log: {max_megabytes: lots}", "log.max_megabytes must be a number, not 'lots'"),
        (LINK + "traffic: {kind: tun, name: a b}", "'a b' is not an interface's name"),
        (LINK + "polcy:", "unknown key 'polcy'"),
        (LINK + "air: {snr: [1, 2, 3]}", "one value per channel"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_key(load, text, complaint):
    with pytest.raises(InputError, match=r"link\.yaml") as refusal:
        load(text)
    assert complaint in str(refusal.value)


@pytest.mark.parametrize("key", ["radio: trace", "radio: scenario", "policy: graph"])
def test_a_mistake_in_another_file_is_named_with_that_file_alone(load, tmp_path, key):
    with pytest.raises(InputError) as refusal:
        load(LINK + key.replace(" ", "\n  ") + ": gone.txt")
    assert str(refusal.value).startswith(f"{tmp_path}/gone.txt: cannot read it")


@pytest.mark.parametrize(
    "section", ["link", "air", "policy", "metrics", "traffic", "spectrum", "log", "  device"]
)
def test_an_empty_section_is_as_if_left_out(load, section):
    text = "radio:\n  scenario: office\n"
    assert load(f"{text}{section}:").config == load(text).config


def test_a_built_in_scenario_is_not_blamed_for_what_is_laid_over_it():
    with pytest.raises(InputError, match=r"^link\.overhead: "):
        load_scenario("office", {"link": {"overhead": "soon"}})


def test_every_example_and_scenario_loads():
    setups = [load_setup(path) for path in (ROOT / "deploy" / "examples").glob("*.yaml")]
    setups += map(load_scenario, scenario_names())
    assert len(setups) > 2
    assert all(setup.plan.channels for setup in setups)


def places(node):
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(value, dict | list):
            yield from places(value)


anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=6),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


@given(st.data())
def test_any_value_anywhere_gives_a_setup_or_our_error(data):
    path = data.draw(st.sampled_from(sorted((ROOT / "deploy" / "examples").glob("*.yaml"))))
    document = yaml.safe_load(path.read_text())
    node, key = data.draw(st.sampled_from(list(places(document))))
    node[key] = data.draw(anything)
    try:
        assert load_setup(None, document).plan.rates
    except InputError as error:
        assert not re.search("should|unable to|after validation", str(error))  # pydantic's


def test_a_traces_4096_channels_take_memory_in_proportion(load, tmp_path):
    def peak_bytes(channels):
        write_table(tmp_path / "t.csv", range(channels), [6, 12])
        tracemalloc.start()
        try:
            load("radio: {adapter: loopback, trace: t.csv}").make_policy().select(0.0)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak_bytes(4096) < min(100e6, 2 * 8 * peak_bytes(512))


@pytest.mark.parametrize(("section", "key"), [("link", "bandwidth"), ("radio", "adapter")])
def test_a_key_with_nothing_after_it_is_said_to_have_no_value(section, key):
    with pytest.raises(InputError, match=f"^{section}.{key} has no value"):
        load_setup(None, {section: {key: None}})


def test_a_mistake_in_a_borrowed_section_names_the_file_that_has_it(tmp_path):
    (tmp_path / "lender.yaml").write_text("link: {channels: [510], rates: testbed}")
    (tmp_path / "borrower.yaml").write_text("radio: {scenario: lender.yaml}")
    with pytest.raises(InputError, match=r"of lender\.yaml: link\.channels\[1\]: 510 has no unit"):
        load_setup(tmp_path / "borrower.yaml")

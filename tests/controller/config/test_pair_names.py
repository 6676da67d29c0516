import pytest

from controller.config import load_setup
from controller.config.radio_spec import radio_spec
from controller.policies import POLICIES
from controller.policies.graph import default_graph
from radio_adapters.mcs import CONVOLUTIONAL
from radio_adapters.support.errors import InputError
from tests.support import ROOT

MIMO = ROOT / "deploy" / "examples" / "mimo.yaml"
LINK = {"channels": ["510 MHz", "530 MHz"], "rates": "testbed"}
TWO_MODES = [
    {"mcs": "qpsk-1/2", "mode": 2, "rate": 26},
    {"mcs": "16qam-1/2", "mode": 1, "rate": 26},
    {"mcs": "qpsk-1/2", "mode": 1, "rate": 13},
]


def load(rates="testbed", **policy):
    return load_setup(None, {"link": LINK | {"rates": rates}, "policy": policy})


@pytest.mark.parametrize("pair", [["530 MHz", "QPSK-2/3"], [530e6, 6], ["0.53ghz", "6 Mbps"]])
def test_a_pair_may_be_spelt_many_ways(pair):
    assert load(name="static", pair=pair).make_policy().select(0.0) == (1, 1)


def test_a_channel_may_be_a_traces_label(tmp_path):
    (tmp_path / "t.csv").write_text("time_s,channel,rate_mbps,success\n0,6,1,1\n0,11,1,1")
    policy = {"name": "static", "pair": [11, 1]}
    setup = load_setup(None, {"radio": {"trace": str(tmp_path / "t.csv")}, "policy": policy})
    assert setup.make_policy().select(0.0) == (1, 0)


@pytest.mark.parametrize("name", POLICIES)
def test_one_config_serves_every_policy(name):
    policy = load_setup(MIMO, {"policy": {"name": name}}).make_policy()
    channel, rate = policy.select(0.0)
    assert rate < len(policy.estimates()[channel])
    assert name != "static" or (channel, rate) == (0, 1)


def test_rates_are_grouped_by_mode():
    setup = load(TWO_MODES, name="static", pair=[510e6, 2, "qpsk-1/2"])
    assert [rate.label for rate in setup.plan.rates] == ["1 qpsk-1/2", "1 16qam-1/2", "2 qpsk-1/2"]
    assert setup.make_policy().select(0.0) == (0, 2)


@pytest.mark.parametrize(
    ("rates", "pair", "complaint"),
    [
        ("testbed", "530 MHz", "policy.pair: '530 MHz' is not a pair"),
        ("testbed", ["550 MHz", 6], "no channel '550 MHz': choose from 510 MHz, 530 MHz"),
        ("testbed", [510e6, 7], "no rate '7': choose from qpsk-1/2 (4.5), "),
        ("testbed", [510e6, 1, 6], "the link has no modes"),
        (TWO_MODES, [510e6, 26], "write [channel, mode, rate]"),
        (TWO_MODES, [510e6, 3, 26], "no mode '3': choose from 1, 2"),
        ([*TWO_MODES, "bpsk-1/2"], None, "only some have a mode"),
        ([{"mcs": "qpsk-1/2", "mode": 2}], None, "in mode '2' has no rate"),
    ],
)
def test_a_bad_decision_or_mode_is_refused(rates, pair, complaint):
    with pytest.raises(InputError) as refusal:
        load(rates, pair=pair)
    assert complaint in str(refusal.value)


def test_a_links_modes_must_be_its_traces():
    with pytest.raises(InputError, match="has no modes, but the trace has 3 in mode '1ss'"):
        load_setup(MIMO, {"link": LINK | {"rates": list(CONVOLUTIONAL)[::3]}})


def test_our_modem_and_its_air_refuse_modes():
    with pytest.raises(InputError, match="modem has one antenna"):
        radio_spec(load_setup(MIMO))
    with pytest.raises(InputError, match="air has one antenna"):
        load(TWO_MODES).trace()


def test_the_graph_is_the_files_or_else_the_papers():
    assert list(load().graph()) == list(default_graph(2, [4.5, 6, 6.75]))
    assert load_setup(MIMO).graph()[0] == [1, 3, 6, 9]


@pytest.mark.parametrize(
    ("edge", "complaint"),
    [
        ("{form: [510e6, 6], to: []}", "did you mean 'from'?"),
        ("{from: [510e6, 6], to: [530e6, 6]}", "edges[1].to[1]: 530000000.0 is not a pair"),
        ("{from: [510e6, 6], to: [[1e9, 6]]}", "edges[1].to: the link has no channel"),
        ("{from: [510e6, 6], to: [[510e6, 6]]}", "from [510 MHz, 6 Mbps] to itself"),
        ("{from: [510e6, 4.5], to: [[510e6, 6]]}", "[510 MHz, 6.75 Mbps] cannot be reached"),
    ],
)
def test_a_bad_graph_is_refused_in_the_files_own_terms(tmp_path, edge, complaint):
    (tmp_path / "graph.yaml").write_text(f"edges: [{edge}]")
    with pytest.raises(InputError, match=r"graph\.yaml") as refusal:
        load(graph=str(tmp_path / "graph.yaml"))
    assert complaint in str(refusal.value)

import pytest
import yaml

HEADER = "time_s,channel,rate_mbps,success"


def trace_file(linkpilot, *steps):
    """Each step, one second long, maps a channel to its success at 10, 20, ... Mbit/s."""
    rows = [
        f"{time_s},{channel},{10 * (rate + 1)},{success}"
        for time_s, step in enumerate(steps)
        for channel, row in step.items()
        for rate, success in enumerate(row)
    ]
    path = linkpilot.folder / "trace.csv"
    path.write_text("\n".join([HEADER, *rows, ""]))
    return path


def test_the_papers_table_suits_kl_ucb_u(linkpilot, traces):
    report = linkpilot("bounds", traces / "paper_table.csv", "--json").result()
    assert (report["c_i"], report["c_gu"]) == pytest.approx((348.13, 179.18), abs=0.005)
    assert report["c_gu"] < report["c_u"] < report["c_i"]
    assert report["monotone"] is report["unimodal"] is report["graphically_unimodal"] is True
    assert report["suits"] == "kl-ucb-u"


def test_a_changing_trace_is_read_at_the_given_time(linkpilot):
    path = trace_file(linkpilot, {"a": [1, 0.1]}, {"a": [1, 0.9]})
    text = linkpilot("bounds", path, "--at", "1500ms").finish().out
    assert "its table at 1.5 s" in text
    assert "18 Mbit/s, on (a, 20 Mbit/s)" in text


def test_a_dead_table_gives_nulls_with_reasons(linkpilot):
    report = linkpilot("bounds", trace_file(linkpilot, {"a": [0, 0]}), "--json").result()
    assert len(report["why_undefined"]) == 5
    assert all(report[name] is None for name in report["why_undefined"])


def test_the_text_caps_its_pairs_and_the_json_names_them_all(linkpilot):
    path = trace_file(linkpilot, {"[red]a": [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]})
    assert "([red]a, 50 Mbit/s) and 2 more" in linkpilot("bounds", path).finish().out
    breaks = linkpilot("bounds", path, "--json").result()["breaks"]["monotone"]
    assert breaks == [{"channel": "[red]a", "rate_mbps": rate} for rate in range(20, 80, 10)]


def test_a_scenario_reports_its_seed(linkpilot):
    assert linkpilot("bounds", "office", "--seed", 3, "--json").result()["seed"] == 3


def test_a_missing_graph_is_refused_in_one_line(linkpilot):
    assert "absent.yaml" in linkpilot("bounds", "office", "--graph", "absent.yaml").complaint()


def test_mimo_modes_leave_only_c_i_and_c_gu(linkpilot):
    rows = ["0,a,10,1,one", "0,a,20,0.9,one", "0,a,20,0.5,two", "0,a,40,0.1,two"]
    (linkpilot.folder / "mimo.csv").write_text("\n".join([f"{HEADER},mode", *rows, ""]))
    report = linkpilot("bounds", "mimo.csv", "--json").result()
    assert set(report["why_undefined"]) == {"c_u", "c_u_upper", "c_crs_t"}
    assert report["best_pairs"] == [{"channel": "a", "rate_mbps": 20, "mode": "one"}]


def test_a_graph_that_bridges_a_valley_changes_the_advice(linkpilot):
    path = trace_file(linkpilot, {"a": [1, 0.3, 0.3]})
    edges = [{"from": ["a", "10"], "to": [["a", "20"], ["a", "30"]]}]
    edges += [{"from": ["a", rate], "to": [["a", "10"]]} for rate in ("20", "30")]
    (linkpilot.folder / "star.yaml").write_text(yaml.safe_dump({"edges": edges}))
    assert linkpilot("bounds", path, "--json").result()["suits"] == "kl-ucb"
    report = linkpilot("bounds", path, "--graph", "star.yaml", "--json").result()
    assert (report["suits"], report["c_gu"]) == ("kl-ucb-u", pytest.approx(report["c_i"]))

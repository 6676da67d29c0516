from collections import Counter

from tests.controller.policies.links import Link, share


def test_a_dead_channel_is_left_though_its_own_test_never_passes():
    link = Link([[0, 0, 0, 0], [1, 1, 1, 0]], name="crs-t", window=None)
    link.send(1000)
    assert share(link.send(5000), (1, 2)) > 0.99


def test_unsettled_channels_take_turns():
    link = Link([[0, 0, 0]] * 3, name="crs-t", window=None)
    link.send(9)
    assert Counter(channel for channel, _ in link.send(300)) == {0: 100, 1: 100, 2: 100}


def test_only_a_channels_leader_and_its_neighbours_are_probed():
    link = Link([[1, 1, 1, 1], [1, 0, 0, 0]], name="crs-t", window=None)
    link.send(8)
    assert set(link.send(2000)) == {(0, 2), (0, 3), (1, 0), (1, 1)}

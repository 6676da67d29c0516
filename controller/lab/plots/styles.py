"""How a policy looks in a figure: the same in every one, whatever stands beside it."""

import zlib
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from controller.lab.comparison import Result
from radio_adapters.support.logs import printable

# Okabe and Ito's palette, which can be told apart with any colour vision.
COLOURS = {
    "kl-ucb-u": "#0072B2",
    "kl-ucb": "#D55E00",
    "tracker": "#009E73",
    "crs-t": "#CC79A7",
    "thompson": "#E69F00",
    "minstrel": "#56B4E9",
    "static": "#777777",
}
USERS_COLOURS = ("#882255", "#8C510A", "#7B3294", "#999933", "#E7298A", "#B2182B")
DASHES = ("-", "--", "-.", ":")


class Style(NamedTuple):
    label: str
    colour: str
    dashes: str


def colour_of(policy: str) -> str:
    """A user's policy gets its colour from its class's name, wherever its file is."""
    class_name = policy.rpartition(":")[2]
    return COLOURS.get(policy, USERS_COLOURS[zlib.crc32(class_name.encode()) % len(USERS_COLOURS)])


def styles_of(results: Sequence[Result]) -> list[Style]:
    """Dashes tell apart those that share a colour, as one policy's windows do."""
    windows_differ = len({result.window for result in results} - {"-"}) > 1
    uses: Counter[str] = Counter()
    styles = []
    for result in results:
        colour = colour_of(result.policy)
        window = f", window {result.window}" if windows_differ and result.window != "-" else ""
        dashes = DASHES[uses[colour] % len(DASHES)]
        styles.append(Style(as_text(result.policy + window), colour, dashes))
        uses[colour] += 1
    return styles


def as_text(label: str) -> str:
    """Matplotlib reads $...$ as a formula, and leaves out of a legend what starts with _."""
    return " " * label.startswith("_") + printable(label).replace("$", r"\$")

"""The live view's map of each pair's estimated success, made to fit the terminal.

A map that is too wide first gets narrow cells, and then loses the rates farthest from the
leader's. One that is too tall loses its worst channels. The pair in use is always on it.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from controller.telemetry.status import Status
from radio_adapters.support.logs import printable

CORNER = "success"
MBPS = "Mbit/s"
WIDE_CELL, NARROW_CELL = len("[100%]"), len("100")
# By the least success that earns it. Blue to orange can be told apart with any colour vision.
SHADES = ((0.9, "white on #08519c"), (0.5, "black on #9ecae1"), (0.1, "black on #fdd0a2"))
DEAD_SHADE = "white on #7f2704"
# Where a narrow heading breaks: 16|qam, q|psk and 19|.5. It has an L for the LDPC code.
NARROW_BREAKS = re.compile(r"(?=qam|psk|\.)")


class PairMap:
    def __init__(self, status: Status, width: int, height: int) -> None:
        self._status = status
        self._focus = status.pair or status.leader
        self._labels = [_shortened(printable(label), width // 4) for label in status.channels]
        self._label_width = max(map(cell_len, [CORNER, *self._labels]))
        room = width - self._label_width
        self._lay_columns(narrow=False)
        if sum(self._widths) + len(self._widths) > room:
            self._lay_columns(narrow=True)
        self._rates = self._nearest_rates(room)
        self._depth = max(len(self._headings[rate]) for rate in self._rates)
        self._channels = list(range(len(status.channels)))
        if self._depth + len(self._channels) + bool(self._legend()) > height:
            self._channels = self._best_channels(height - self._depth - 1)

    def __rich__(self) -> Text:
        lines = [*self._heading_lines(), *map(self._row, self._channels)]
        if legend := self._legend():
            lines.append(Text(legend, "dim"))
        return Text("\n", no_wrap=True, overflow="crop").join(lines)

    def _lay_columns(self, narrow: bool) -> None:
        self._narrow = narrow
        self._headings = [_heading(name, narrow) for name in self._status.shown_rates]
        least = NARROW_CELL if narrow else WIDE_CELL
        self._widths = [max([least, *map(cell_len, words)]) for words in self._headings]

    def _nearest_rates(self, room: int) -> list[int]:
        in_use, leader = self._focus[1], self._status.leader[1]
        ranked = sorted(range(len(self._widths)), key=lambda k: (k != in_use, abs(k - leader)))
        ends = accumulate(1 + self._widths[rate] for rate in ranked)
        limit = room - len("]") if self._narrow else room
        return sorted(ranked[: max(1, sum(end <= limit for end in ends))])

    def _best_channels(self, count: int) -> list[int]:
        status = self._status

        def merit(channel: int) -> tuple[bool, bool, float]:
            cells = zip(status.estimates[channel], status.rates_mbps, strict=True)
            best_mbps = max((success or 0.0) * mbps for success, mbps in cells)
            return channel == self._focus[0], channel == status.leader[0], best_mbps

        return sorted(sorted(self._channels, key=merit, reverse=True)[: max(1, count)])

    def _heading_lines(self) -> Iterator[Text]:
        for level in range(self._depth):
            line = set_cell_size(CORNER if level == self._depth - 1 else "", self._label_width)
            for rate in self._rates:
                words, width = self._headings[rate], self._widths[rate]
                word = words[level] if level < len(words) else ""
                spare = width - cell_len(word)
                before = spare if self._narrow else spare // 2
                line += " " * (1 + before) + word + " " * (spare - before)
            yield Text(line, "bold")

    def _row(self, channel: int) -> Text:
        style = "" if channel in self._status.granted else "strike dim"
        row = Text.assemble((self._labels[channel], style))
        row.truncate(self._label_width, pad=True)
        gap = " "
        for rate in self._rates:
            success, width = self._status.estimates[channel][rate], self._widths[rate]
            in_use = (channel, rate) == self._status.pair
            if self._narrow:  # The brackets stand in the gaps between cells.
                cell = f"{'·' if success is None else round(100 * success):>{width}}"
                row.append("[" if in_use else gap).append(cell, _shade(success))
                gap = "]" if in_use else " "
            else:
                cell = "   ·" if success is None else f"{success:4.0%}"
                row.append(gap).append(
                    f"{f'[{cell}]' if in_use else cell:^{width}}", _shade(success)
                )
        return row.append(gap.strip())

    def _legend(self) -> str:
        status, parts = self._status, []
        if self._narrow:
            in_mbps = status.shown_rates[0].endswith(MBPS)
            parts.append(f"in %, by {MBPS}" if in_mbps else "in %")
        if len(self._channels) < len(status.channels):
            parts.append(f"the best {len(self._channels)} of {len(status.channels)} channels")
        if len(self._rates) < len(status.mcs):
            parts.append(f"{len(self._rates)} of {len(status.mcs)} rates")
        return "; ".join(parts)


def _heading(name: str, narrow: bool) -> Sequence[str]:
    """A rate's name as lines: its mode if it has one, then its MCS or its Mbit/s."""
    if narrow:
        name = NARROW_BREAKS.sub(" ", name.removesuffix(MBPS).replace("-ldpc", " L"))
    words = re.split(r" +|(?<=qam|psk)-|-(?=ldpc)", printable(name).strip())
    return [_shortened(word, 2 * WIDE_CELL) for word in words[-4:]]


def _shortened(label: str, width: int) -> str:
    """Cut a label's middle out, since labels that start alike often differ at the end."""
    if cell_len(label) <= width:
        return label
    half = max(0, width - 1) // 2
    return f"{set_cell_size(label, half)}…{set_cell_size(label[::-1], half)[::-1]}"


def _shade(success: float | None) -> str:
    if success is None:
        return "dim"
    return next((shade for least, shade in SHADES if success >= least), DEAD_SHADE)

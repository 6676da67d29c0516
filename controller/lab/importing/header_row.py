"""Which row of a file is its header."""

import re
from collections.abc import Callable, Sequence

from controller.lab.importing.headings import (
    MEASURES,
    NUMBER,
    UNITS,
    heading_words,
    read_heading,
    split_wide,
)
from controller.lab.importing.hints import Hints, heading_key

Score = Callable[[list[str]], int]  # how much a row looks like a header
Rank = tuple[int, int]  # that score, then the width


def find_header(rows: list[list[str]], score: Score) -> tuple[Rank, int]:
    """The first row of the best rank, and its place. If none scores, that is the widest row.

    A title can look like a header, so a row must also score well above the row below it.
    """
    best, below = ((0, 0), 0), 0
    for place, cells in reversed(list(enumerate(rows))):
        if (width := sum(1 for cell in cells if cell.strip())) > 1:
            points = score(cells)
            rank = (points, 1) if points > 1.5 * below else (0, width)
            if rank >= best[0]:
                best = rank, place
            below = points
    return best


def header_score(cells: Sequence[str], hints: Hints) -> int:
    """Points for each known heading. A row of data gets none, even with `ACK` or `500 ms`."""
    stated = {key: meaning for key, meaning in hints.stated_meanings().items() if not key.isdigit()}
    meanings = [stated.get(heading_key(cell), cell).strip() for cell in cells]
    worded = [text for text in meanings if text[:1].isalpha() and not split_wide(text)[0]]
    certainty = {h.role: h.certainty for h in map(read_heading, worded) if h.role}
    certainty.pop("ignore", None)
    if certainty.keys() <= set(MEASURES):
        return 0
    return sum(certainty.values()) + 2 * any(split_wide(text)[0] for text in meanings)


def lacks_header(header: Sequence[str], hints: Hints) -> bool:
    """Whether the row that was taken for the header is data, so that the file has none."""
    return not header_score(header, hints) and any(re.fullmatch(NUMBER, c) for c in header)


def is_units(cells: Sequence[str]) -> bool:
    """Whether this is a second line of the header, such as `s, MHz, Mbit/s, %`."""
    words = heading_words(" ".join(cells))
    return bool(words) and UNITS.keys() >= set(words) and not re.search(r"\d", "".join(cells))

"""Keeps secrets out of what a database says, since it may quote them back and we log it."""

from collections.abc import Iterable
from itertools import groupby

MAX_LETTERS = 600
MATCH_LETTERS = 8  # So much of a secret is hidden even where the rest was cut off or escaped.
SHORTEST_SECRET = 3  # Hiding every 1 or "a" would leave nothing to read.


def redact(text: str, secrets: Iterable[str]) -> str:
    text, hidden = text[: MAX_LETTERS + MATCH_LETTERS], set[int]()
    for secret in secrets:
        if (size := min(len(secret), MATCH_LETTERS)) >= SHORTEST_SECRET:
            for at in range(len(text) - size + 1):
                if text[at : at + size] in secret:
                    hidden.update(range(at, at + size))
    runs = groupby(enumerate(text[:MAX_LETTERS]), key=lambda letter: letter[0] in hidden)
    return "".join(
        "[token]" if is_hidden else "".join(letter for _, letter in run) for is_hidden, run in runs
    )

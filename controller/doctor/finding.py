"""One line of the doctor's report."""

from typing import Literal, NamedTuple


class Finding(NamedTuple):
    """A problem stops this config from running. A note does not, but may stop another."""

    check: str
    status: Literal["ok", "note", "problem"]
    detail: str
    fix: str | None = None


def lacking(check: str, detail: str, fix: str, *, needed: bool) -> Finding:
    """Something is missing: a problem if this config needs it, and otherwise a note."""
    return Finding(check, "problem" if needed else "note", detail, fix)

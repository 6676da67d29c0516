"""Which columns hold the time, the channel, the rate and the outcome.

A wide table has a column for each rate, channel or pair. It is read as the long table that it
stands for: each of its rows gives several samples, and part of a heading becomes a cell.
"""

import re
import reprlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

from controller.lab.importing.headings import (
    MEASURES,
    NUMBER,
    OUTCOMES,
    ROLES,
    STATED,
    VAGUE,
    Heading,
    heading_words,
    read_heading,
    split_wide,
)
from controller.lab.importing.hints import Hints, heading_key
from radio_adapters.support.errors import InputError

UNNAMED_CELLS = (
    "nothing says what the cells of this table are: "
    "add --cells success, --cells loss or --cells snr"
)

Wide = dict[int, tuple[dict[str, str], str]]  # by place: a heading's labels, and the rest of it


@dataclass(frozen=True)
class Field:
    """One role's cells. A row has a cell in each of `places`, or else the `labels`."""

    heading: Heading
    places: tuple[int, ...] = ()
    labels: tuple[str, ...] = ()

    def cells(self, columns: Sequence[Sequence[str]]) -> Sequence[str]:
        if len(self.places) == 1:
            return columns[self.places[0]]
        if self.labels:
            return self.labels * len(columns[0])
        return list(chain.from_iterable(zip(*(columns[p] for p in self.places), strict=True)))


@dataclass(frozen=True)
class Layout:
    fields: dict[str, Field]  # by role; "channel" may be a frequency, and "rate" an MCS
    samples_per_row: int
    unused: tuple[str, ...]
    assumed: bool  # Nothing says what the cells of this wide table are.


def read_layout(header: Sequence[str], hints: Hints) -> Layout:
    stated = _stated_by_place(header, hints)
    long: dict[int, Heading] = {}
    wide: Wide = {}
    for place, text in enumerate(header):
        labels, rest = split_wide(stated.get(place, text))
        name = read_heading(text).text or str(place + 1)
        if labels:
            wide[place] = labels, rest
        elif place in stated:
            long[place] = replace(_understood(stated[place]), text=name)
        elif text.strip() or not place:  # A table's corner is often left empty.
            long[place] = read_heading(text.strip() or name)
    wide = wide or _numbered(long, hints)
    long = {place: heading for place, heading in long.items() if place not in wide}
    fields, assumed = _choose(long), False
    if wide := {p: column for p, column in wide.items() if not column[0].keys() & fields.keys()}:
        fields, assumed = _wide_to_long(fields, wide, header, hints)
    _require(fields, [heading for heading in long.values() if _is_unknown(heading)], header)
    fields = _only_needed(fields)
    used = {place for field in fields.values() for place in field.places}
    unused = tuple(text.strip() for p, text in enumerate(header) if p not in used and text.strip())
    return Layout(fields, max(len(field.places) for field in fields.values()), unused, assumed)


def _stated_by_place(header: Sequence[str], hints: Hints) -> dict[int, str]:
    places = {str(place + 1): place for place in range(len(header))}
    places |= {heading_key(text): place for place, text in enumerate(header)}
    stated = hints.stated_meanings()
    if unknown := stated.keys() - places.keys():
        raise InputError(f"--column names {min(unknown)!r}, but the columns are {_listed(header)}")
    return {places[key]: meaning for key, meaning in stated.items()}


def _understood(meaning: str) -> Heading:
    heading = read_heading(meaning)
    if not heading.role:
        roles = ", ".join(dict.fromkeys(ROLES.values()))
        raise InputError(f"{heading.text!r} is not a meaning: use one of {roles}")
    return replace(heading, certainty=STATED)


def _numbered(headings: dict[int, Heading], hints: Hints) -> Wide:
    """Wide headings such as `24` or `per_24`, whose number is a rate or else a channel."""
    found = {
        place: (parts[2], f"{parts[1]} {parts[3]}")
        for place, heading in headings.items()
        if (parts := re.fullmatch(rf"(\D*)({NUMBER})(\D*)", heading.text))
        and heading.certainty < STATED
        and (heading.role in (*MEASURES, "rate") or parts[2] == heading.text)
    }
    others = {heading.role for place, heading in headings.items() if place not in found}
    if len(found) < 2 or others.intersection(MEASURES):
        return {}
    number, rest = next(iter(found.values()))
    measure = read_heading(hints.cells or rest).role
    if others & {"rate", "mcs"} or measure == "snr" or re.fullmatch(r"[25]\d{3}", number):
        axis = "channel"
    elif measure or others & {"channel", "frequency"}:
        axis = "rate"
    else:
        raise InputError(UNNAMED_CELLS)
    return {place: ({axis: number}, rest) for place, (number, rest) in found.items()}


def _choose(headings: dict[int, Heading]) -> dict[str, Field]:
    """The likeliest column for each role. A tie is for the user to break."""

    def merit(field: Field) -> tuple[int, bool, int]:
        """`frequency` says more than `channel`, and `time` is plainer than `ack time`."""
        heading = field.heading
        says_more = heading.role in ("frequency", "rate") or heading.unit == "share"
        return heading.certainty, says_more, -len(ROLES.keys() & heading_words(heading.text))

    candidates = defaultdict(list)
    for place, heading in headings.items():
        if heading.role and heading.role != "ignore":
            role = {"frequency": "channel", "mcs": "rate"}.get(heading.role, heading.role)
            candidates[role].append(Field(heading, (place,)))
    fields = {role: max(found, key=merit) for role, found in candidates.items()}
    for role, best in _only_needed(fields).items():
        tied = [field for field in candidates[role] if merit(field) == merit(best)]
        if len(tied) > 1:
            first, second = best.heading.text, tied[1].heading.text
            name = tied[1].places[0] + 1 if first == second else second
            raise InputError(
                f"{first!r} and {second!r} may both be the {role}: "
                f"leave one out, as with --column '{name}=ignore'"
            )
    return fields


def _wide_to_long(
    fields: dict[str, Field],
    wide: Wide,
    header: Sequence[str],
    hints: Hints,
) -> tuple[dict[str, Field], bool]:
    """Gives every field a cell for each rate, channel or pair that the headings name."""
    axes = list(next(iter(wide.values()))[0])
    default = "success" if "rate" in (*axes, *fields) else "snr"
    places: dict[str, dict[tuple[str, ...], int]] = defaultdict(dict)
    headings: dict[str, Heading] = {}
    assumed = False
    for place, (labels, rest) in wide.items():
        heading = _understood(hints.cells) if hints.cells else read_heading(rest)
        if heading.role == "ignore":
            continue
        if heading.role not in MEASURES:
            heading, assumed = replace(heading, role=default), True
        role, pair = str(heading.role), tuple(labels.values())
        first = headings.setdefault(role, heading)
        if list(labels) != axes or pair in places[role] or heading.unit != first.unit:
            raise InputError(
                f"{reprlib.repr(header[place])} repeats another heading, or is unlike the others: "
                f"add --column '{place + 1}=MEANING', such as '6 Mbps' or 'ignore'"
            )
        places[role][pair] = place
    if not places:
        return fields, False
    pairs = list(next(iter(places.values())))
    if any(found.keys() != set(pairs) for found in places.values()):
        raise InputError(f"{' and '.join(places)} must have columns for the same {axes[0]}s")
    melted = {role: Field(f.heading, f.places * len(pairs)) for role, f in fields.items()}
    for role, found in places.items():
        ends = dict.fromkeys(header[found[pair]].strip() for pair in (pairs[0], pairs[-1]))
        heading = replace(headings[role], text=" to ".join(ends), is_wide=True)
        melted[role] = Field(heading, tuple(found[pair] for pair in pairs))
    for axis, names in zip(axes, zip(*pairs, strict=True), strict=True):
        melted[axis] = Field(Heading("the headings", axis), labels=names)
    return melted, assumed


def _only_needed(fields: dict[str, Field]) -> dict[str, Field]:
    """Keep one measure of success: the one that the user names, else outcomes, else SNR."""
    choices = [("success", "loss"), ("success",), ("loss",), ("result",), ("snr",)]
    choices += [("signal", "noise")]
    present = [roles for roles in choices if fields.keys() >= set(roles)]
    if "rate" not in fields:
        present.sort(key=lambda roles: roles[0] not in ("snr", "signal"))
    measure = max(
        present, key=lambda roles: min(fields[r].heading.certainty for r in roles), default=()
    )
    wanted = ["date", "time", "channel", *measure]
    if not {"snr", "signal"}.intersection(measure):
        wanted += ["rate", "mode", "sent"]
    # A heading with unknown words may be anything, so it is trusted only where a column must be.
    optional = ("mode", "sent")
    return {
        role: fields[role]
        for role in wanted
        if role in fields and (role not in optional or fields[role].heading.certainty > VAGUE)
    }


def _is_unknown(heading: Heading) -> bool:
    """Whether a column may be a needed one: it is not understood, or is like `time offset`."""
    if heading.role != "ignore" or heading.certainty == STATED:
        return not heading.role
    return not {"time", "channel", "frequency"}.isdisjoint(
        map(ROLES.get, heading_words(heading.text))
    )


def _require(fields: dict[str, Field], unknown: list[Heading], header: Sequence[str]) -> None:
    """Refuse a file that lacks a needed column, or has an unknown one that may be its time."""
    needed = _only_needed(fields)
    snr = needed.get("snr") or needed.get("signal")
    outcome = next((fields[role].heading for role in OUTCOMES if role in fields), None)
    has = {"time": "time" in fields or "date" in fields, "channel": "channel" in fields}
    has_by_rate = {"rate": "rate" in fields, "success": outcome is not None}
    wanted = has if unknown else {}
    if not snr:
        wanted |= has_by_rate
    elif snr.heading.certainty < STATED:
        if outcome and "rate" in fields:
            raise outcome.ask_for_flag("may be the outcome", str(outcome.role), "ignore")
        if unknown and any(has_by_rate.values()):
            wanted |= has_by_rate
    lacking = [role for role, found in wanted.items() if not found]
    if lacking:
        example = unknown[0].text if unknown else "HEADING"
        raise InputError(
            f"found no {' or '.join(lacking)} among the columns {_listed(header)}: say what each "
            f"is, as with --column '{example}={lacking[0]}' or --column '{example}=ignore'"
        )


def _listed(header: Sequence[str]) -> str:
    return ", ".join(reprlib.repr(text.strip()) for text in header[:12])

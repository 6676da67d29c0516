"""How well each sample went: from ACKs, counts, shares of success or of loss, or SNR."""

import math
import reprlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from controller.lab.importing.columns import Codes, Floats, Numbers, SampleError
from controller.lab.importing.headings import OUTCOMES, STATED, Heading, heading_words
from radio_adapters.support.errors import InputError
from radio_adapters.support.units import parse_dbm, parse_decibels, parse_probability

TRUE, FALSE = {"true", "t", "yes", "y"}, {"false", "f", "no", "n"}
ARRIVED = {"ack", "acked", "ok", "success", "succeeded", "pass", "passed", "good", "delivered"}
ARRIVED |= {"received", "rx"}
LOST = {"nack", "nak", "nacked", "noack", "no ack", "no_ack", "lost", "loss", "fail", "failed"}
LOST |= {"failure", "error", "err", "bad", "timeout", "drop", "dropped", "miss", "missed"}
MAX_COUNT = 2**53  # the last that a float holds exactly
SNR_LIMIT_DB = 150  # past any receiver's: such a number is a placeholder, or not decibels


@dataclass(frozen=True)
class Outcomes:
    success: Floats  # NaN where the sample says nothing
    packets: Floats | None = None  # that each sample stands for, if known
    single: bool = False  # Each sample is one packet.

    def only(self, samples: NDArray[np.bool_]) -> "Outcomes":
        packets = None if self.packets is None else self.packets[samples]
        return Outcomes(self.success[samples], packets, self.single)


def cell_parser(role: str) -> Callable[[str], float]:
    if role in OUTCOMES:
        return partial(_parse_outcome, is_loss=role == "loss")
    parsers = {"snr": parse_decibels, "signal": parse_dbm, "noise": parse_dbm}
    return parsers.get(role, _refuse_text)


def _parse_outcome(cell: str, is_loss: bool) -> float:
    """A cell as a share of what its column counts: under `lost`, both `yes` and `NACK` are 1."""
    word = cell.casefold()
    if word == "fault":  # The radio failed, which says nothing about the channel.
        return math.nan
    if word in TRUE or word in FALSE:
        return word in TRUE
    if word in ARRIVED or word in LOST:
        return (word in LOST) == is_loss
    if word.endswith("%"):
        return parse_probability(word)
    raise InputError(
        f"{reprlib.repr(cell)} is not a number, a percentage, true, false, ACK or NACK"
    )


def _refuse_text(cell: str) -> float:
    raise InputError(f"{reprlib.repr(cell)} is not a number")


def read_outcomes(columns: Mapping[str, Numbers], notes: dict[str, str]) -> Outcomes:
    """Adds to `notes`, by role, how it read each column that it used."""
    roles = [role for role in OUTCOMES if role in columns]
    for column in (columns[role] for role in (*roles, "sent") if role in columns):
        _refuse((column.values < 0) | (column.values > MAX_COUNT), column, "is out of range")
    sent = _sent(columns, notes)
    if sent is None:  # Without a total, a share says more than a count.
        roles.sort(key=lambda role: _may_count(columns[role]))
    role, column = roles[0], columns[roles[0]]
    if sent is not None and _may_count(column):
        _refuse(column.values > sent, column, "is more than the packets sent")
        share = column.values / np.where(sent > 0, sent, np.nan)
        notes[role] = "packets lost" if role == "loss" else "packets that arrived"
        # A log with a row for each packet may count its attempts.
        single = bool(np.nanmax(column.values, initial=0) <= 1 and (sent <= 2).mean() > 0.5)
        if not single and column.heading.unit is None:
            _refuse_doubtful_count(column, sent)
    else:
        share, unit = _share(column)
        single = unit == "flag" and sent is None
        how = {"flag": "of each packet, as yes or no", "percent": "in percent"}
        notes[role] = f"{'loss' if role == 'loss' else 'success'} {how.get(unit, 'as a fraction')}"
    return Outcomes(1 - share if role == "loss" else share, sent, single)


def _sent(columns: Mapping[str, Numbers], notes: dict[str, str]) -> Floats | None:
    if "sent" in columns:
        running = columns["sent"].heading.unit == "cumulative"
        notes["sent"] = "packets sent, as a running total" if running else "packets sent"
        return columns["sent"].values
    if all(role in columns and _may_count(columns[role]) for role in ("success", "loss")):
        sent = columns["success"].values + columns["loss"].values
        if (sent > 1).any():  # Otherwise both columns are flags, and one is enough.
            notes["loss"] = "packets lost"
            return sent
    return None


def _may_count(column: Numbers) -> bool:
    values = column.values[~np.isnan(column.values)]
    is_whole = bool((values == values.round()).all())
    return is_whole and column.heading.unit in (None, "count", "cumulative")


def _is_vague(column: Numbers) -> bool:
    """`success` may be a count or a share, where `acked` is a count."""
    heading = column.heading
    return heading.is_wide or heading_words(heading.text) in (["success"], ["loss"])


def _refuse_doubtful_count(column: Numbers, sent: Floats) -> None:
    most, role = np.nanmax(column.values, initial=0), column.heading.role
    if _is_vague(column) and most == 1:
        raise column.heading.ask_for_flag("is only 0 or 1", f"{role} (count)", f"{role} (fraction)")
    if _is_vague(column) and role != "loss" and 0 < most <= 100 and not (sent <= 200).any():
        raise column.heading.ask_for_flag("stays within 100", f"{role} (count)", f"{role} (%)")


def _share(column: Numbers) -> tuple[Floats, str]:
    """The cells as shares from 0 to 1, and whether they were a percent, a fraction or a flag."""
    heading, values, bare = column.heading, column.values, column.bare
    unit, is_stated = heading.unit, heading.certainty == STATED
    if unit not in ("percent", "fraction", "flag"):
        unit = _evident_unit(column)
        if bare.any() and not is_stated and "status" in heading_words(heading.text):
            raise heading.ask_for_flag("may have 1 or 0 for success", "success", "loss")
    elif unit == "percent" and not is_stated:
        most = values[bare].max(initial=0)
        if heading.role != "loss" and 0 < most <= 1:  # A loss may well stay under 1%.
            raise heading.ask_for_flag("is never above 1%", "success (fraction)", "success (%)")
    share = np.where(bare, values / 100, values) if unit == "percent" else values
    _refuse(share > 1, column, "is over 100%" if unit == "percent" else "is over 1")
    if unit == "fraction" and _may_count(column):
        unit = "flag"
    return share, unit if bare.any() or unit == "flag" else "percent"


def _evident_unit(column: Numbers) -> str:
    """Fraction or percent. A typo among fractions, or counts out of ten, must not pass for %."""
    numbers = column.values[column.bare]
    most = numbers.max(initial=0)
    if most <= 1:
        return "fraction"
    if np.median(numbers[numbers > 0]) > 1 and (
        not _may_count(column) or (most >= 50 and _is_vague(column))
    ):
        return "percent"
    doubt = f"reaches {most:g}, and no column counts the packets sent"
    question = column.heading.ask_for_flag(doubt, f"{column.heading.role} (%)")
    raise SampleError(
        int(np.nanargmax(column.values)), f"{question}, or name that column as 'sent'"
    )


def per_interval(outcomes: Outcomes, sent: Heading, pair: Codes, times_s: Floats) -> Outcomes:
    """Turn running totals into what each sample adds. If counts only look like totals, ask."""
    if outcomes.packets is None:
        return outcomes
    order = np.lexsort((times_s, pair))
    again = np.diff(pair[order], prepend=-1) == 0
    totals = np.stack([outcomes.packets, outcomes.packets * outcomes.success])[:, order].round(6)
    added = np.diff(totals, prepend=0)
    if sent.unit != "cumulative":
        rises = added[0, again]
        if (
            sent.certainty < STATED
            and (rises > 0).sum() >= max(4, len(rises) / 2)
            and rises.min() >= 0
        ):
            raise sent.ask_for_flag("only ever rises", "sent (cumulative)", "sent", "ignore")
        return outcomes
    added = np.where(again & (added >= 0).all(axis=0), added, totals)  # A counter may be reset.
    packets, arrived = added[:, np.argsort(order)]
    return Outcomes(arrived / packets.clip(1), packets)


def read_snr_db(columns: Mapping[str, Numbers], notes: dict[str, str]) -> Floats:
    if "snr" not in columns:
        notes.update(signal="signal in dBm", noise="noise in dBm")
        column, snr_db = columns["signal"], columns["signal"].values - columns["noise"].values
    elif (column := columns["snr"]).heading.unit == "linear":
        notes["snr"] = "SNR as a ratio of powers"
        _refuse(column.values < 0, column, "is below 0")
        snr_db = 10 * np.log10(column.values.clip(1e-9))
    elif column.heading.unit in (None, "dB"):
        notes["snr"], snr_db = "SNR in dB", column.values
    else:
        raise column.heading.ask_for_flag(
            f"is in {column.heading.unit}", "snr (dB)", "snr (linear)"
        )
    _refuse(np.abs(snr_db) > SNR_LIMIT_DB, column, "is not a believable SNR in dB")
    return snr_db


def _refuse(wrong: NDArray[np.bool_], column: Numbers, cause: str) -> None:
    if wrong.any():
        sample = int(wrong.argmax())
        value = column.values[sample]
        raise SampleError(sample, f"{reprlib.repr(column.heading.text)}: {value:g} {cause}")

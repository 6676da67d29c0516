"""What a heading means, as people write them: `Time (ms)`, `tx_rate_kbps`, `PER [%]`."""

import re
import reprlib
from dataclasses import dataclass
from functools import lru_cache

from radio_adapters.support.errors import InputError


def _table(**words_by_meaning: str) -> dict[str, str]:
    return {word: key for key, words in words_by_meaning.items() for word in words.split()}


ROLES = _table(
    time="time times t ts timestamp stamp datetime epoch unix unixtime elapsed utc tsf tsft uptime",
    date="date day",
    channel="channel channels chan ch",
    frequency="frequency freq f fc carrier",
    rate="rate rates bitrate datarate txrate phyrate speed",
    mcs="mcs modulation modcod",
    mode="mode mimo",
    success="success successes successful succ succeeded ack acks acked acknowledged ok delivered "
    "delivery received reception recv rcvd rx pdr prr psr fsr good passed probability prob",
    loss="loss losses lost per fer bler plr error errors err fail fails failed failure failures "
    "nack nacks nacked nak drop drops dropped missed unacked bad timeout timeouts",
    result="result outcome status",
    sent="sent tx transmitted transmissions attempts attempted tries trials total count n packets "
    "pkts frames",
    snr="snr sinr snir cnr",
    signal="rssi signal rss",
    noise="noise",
    ignore="ignore",
)
UNITS = _table(
    s="s sec secs second seconds ss",
    ms="ms msec millis millisecond milliseconds",
    us="us μs usec micros microsecond microseconds",
    ns="ns nsec nanos nanosecond nanoseconds",
    min="min mins minute minutes",
    h="h hr hrs hour hours hh",
    days="days",
    Hz="hz",
    kHz="khz",
    MHz="mhz",
    GHz="ghz",
    wifi="wifi wlan",
    bps="bps",
    kbps="kbps kbit",
    Mbps="mbps mbit",
    Gbps="gbps gbit",
    dB="db",
    dBm="dbm",
    linear="linear lin",
    percent="% percent percentage pct",
    fraction="fraction frac",
    count="count counts",
    cumulative="cumulative cum",
    flag="flag bool boolean",
)
ROLE_BY_UNIT = _table(
    time="s ms us ns min h", frequency="Hz kHz MHz GHz", rate="bps kbps Mbps Gbps"
)
# Where a heading has two of these, the earlier wins: `error rate`, `rx time`, `packets lost`.
PRECEDENCE = "ignore time date snr signal noise mcs frequency channel loss success result rate mode"
OUTCOMES = ("success", "loss", "result")
MEASURES = (*OUTCOMES, "sent", "snr", "signal", "noise")
OUTCOME_UNITS = {"percent", "fraction", "count", "cumulative", "flag", "wifi"}
SHARE_WORDS = {"rate", "ratio", "probability", "prob", "p", "pdr", "prr", "psr", "fsr"}
SHARE_WORDS |= {"per", "fer", "bler", "plr"}
FILLERS = _table(
    plain="packet pkt frame data phy link bit of in is was no not nr num number index idx id name "
    "center centre rf mean avg average measured relative rel since start local iso crc fcs ratio p "
    "level floor mm yyyy dd gmt value"
)
# A heading with one of these is about something else: `channel width`, `ack delay`, `rx bytes`.
OTHER_WORDS = _table(
    other="width bandwidth bw offset delay latency rtt duration airtime air trip power gain bytes "
    "size length len std stddev sd var variance max ci ber code coding reason seq sequence retries "
    "retry throughput goodput note notes comment comments unnamed symbol busy "
    "utilization zone jitter interval delta temperature temp evm"
)

NUMBER = r"\d+(?:[.,]\d+)?"
_IN_HEADING = {
    "channel": re.compile(rf"(?i){NUMBER}[ _]?[kmg]hz|(?<![a-z])ch(?:an|annel)?[ _.#-]*\d+"),
    "rate": re.compile(
        rf"(?i){NUMBER}[ _]?(?:[kmg]b(?:ps|(?:it)?/s|it)?|m)(?![a-z])|mcs[ _-]?\d+"
        r"|(?:[bq]psk|\d+[ -]?qam|qam[ -]?\d+)[ _,-]*\d[/_]\d"
    ),
}

VAGUE, PLAIN, STATED = 1, 2, 3  # some words are unknown; all are known; a flag explains it


@dataclass(frozen=True)
class Heading:
    text: str  # as the file has it
    role: str | None = None  # None if the heading is not understood
    unit: str | None = None  # a value of UNITS; "share" is a fraction or a percentage
    certainty: int = VAGUE
    is_wide: bool = False  # It stands for all the cells of a wide table.

    def ask_for_flag(self, doubt: str, *meanings: str) -> InputError:
        """An error that gives the doubt, and the flag that would state each possible meaning."""
        flag = "--cells '" if self.is_wide else f"--column '{self.text}="
        flags = " or ".join(f"{flag}{meaning}'" for meaning in meanings)
        return InputError(f"{reprlib.repr(self.text)} {doubt}: add {flags}")


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    text = " ".join(text.split())
    words = heading_words(text)
    units = [UNITS[word] for word in words if word in UNITS]
    unknown = [
        word for word in words if not any(word in known for known in (ROLES, UNITS, FILLERS))
    ]
    role = _role(words, units)
    unit = max(units, key=lambda unit: unit != "wifi", default=None)
    if role in OUTCOMES and not unit and SHARE_WORDS.intersection(words):
        unit = "share"
    bracketed = heading_words(" ".join(re.findall(r"[(\[].*?[)\]]", text)))
    if role in ("time", "frequency", "rate") and not unit:
        unit = next((word for word in bracketed if word in unknown), None)
    is_plain = not unknown and (len(words) > len(units) or role != "time")
    return Heading(text, role, unit, PLAIN if is_plain else VAGUE)


def heading_words(text: str) -> list[str]:
    text = re.sub(r"\b([kKMG]?)B(/s|ps)\b", r"\1octets", text)  # which no unit here counts
    text = re.sub(r"(?i)(?<![a-z])([kmg]?)b(?:its?)?(?:[/_ ]s(?:ec)?|ps)\b", r"\1bps", text)
    text = re.sub(r"(?i)wi-fi|(?<=[a-z])[kmg]hz|dbm?\b", lambda m: f" {m[0].lower()}", text)
    text = re.sub(r"(?<=[a-z])(?<!\b[kmgKMG])(?=[A-Z])", " ", text).replace("wi-fi", "wifi")
    return re.findall(r"[^\W\d_]+|%", text.casefold())


def split_wide(text: str) -> tuple[dict[str, str], str]:
    """The rate or channel that a heading such as `PER 6 Mbps` names, and the rest of its text."""
    labels = {}
    for axis, pattern in _IN_HEADING.items():
        if found := pattern.search(text):
            labels[axis] = found[0].replace("_", " ")
            text = text.replace(found[0], " ")
    return labels, text


def _role(words: list[str], units: list[str]) -> str | None:
    roles = {ROLES[word] for word in words if word in ROLES}
    if any(word in OTHER_WORDS for word in words):
        return "ignore"
    if "loss" in roles and {"bit", "frequency", "freq", "time"}.intersection(words):
        return "ignore"
    by_unit = next((ROLE_BY_UNIT[unit] for unit in units if unit in ROLE_BY_UNIT), None)
    if by_unit == "rate" or (by_unit and not roles - {"sent"}):
        return by_unit
    if "rate" in roles and "rx" in words:
        return "rate"
    role = next((role for role in PRECEDENCE.split() if role in roles), None)
    if role in OUTCOMES and not OUTCOME_UNITS.issuperset(units):
        return "signal" if units == ["dBm"] else "ignore"  # as `rx (dBm)` and `path loss (dB)`
    if role == "success" and ("not" in words or words[:2] == ["no", "ack"]):
        return "loss"
    return role or ("sent" if roles else None)

"""How both processes log, and how they report a failure."""

import json
import logging
import sys
from collections import Counter
from datetime import datetime, timezone

from radio_adapters.support.errors import InputError

log = logging.getLogger(__name__)


class JsonFormatter(logging.Formatter):
    def __init__(self, process: str) -> None:
        super().__init__()
        self._process = process

    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.fromtimestamp(record.created, timezone.utc)
        return json.dumps(
            {
                "time": moment.isoformat(timespec="milliseconds"),
                "process": self._process,
                "level": record.levelname.lower(),
                "message": record.getMessage(),
            }
        )


class _StandardError(logging.StreamHandler):  # type: ignore[type-arg]
    def emit(self, record: logging.LogRecord) -> None:
        self.stream = sys.stderr  # A live view swaps it, to keep log lines above itself.
        super().emit(record)


def start_logging(process: str, style: str = "plain") -> None:
    plain = logging.Formatter(f"%(asctime)s {process} %(levelname)s %(message)s", "%H:%M:%S")
    handler = _StandardError()
    handler.setFormatter(JsonFormatter(process) if style == "json" else plain)
    logging.raiseExceptions = False  # A log on a full disk must not print tracebacks.
    logging.basicConfig(level=logging.INFO, handlers=[handler])


def report_failure(error: Exception) -> int:
    """Print the cause as one line, and return the exit status."""
    cause = str(error)
    if isinstance(error, OSError) and error.strerror:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if any(isinstance(handler.formatter, JsonFormatter) for handler in logging.root.handlers):
        logging.error("%s", cause)
    else:
        print(f"linkpilot: {printable(cause)}", file=sys.stderr)
    return 2 if isinstance(error, InputError) else 1


def count_malformed(ignored: Counter[str], what: str, error: Exception) -> None:
    """Count a malformed message. Only the first is logged, so that junk cannot flood the log."""
    if not ignored["malformed"]:
        log.warning("dropped %s: %s; others are only counted", what, error)
    ignored["malformed"] += 1


def printable(text: str) -> str:
    """Escape control characters, so that text from a file cannot move the cursor or add a line."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)

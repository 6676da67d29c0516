"""Checks a running radio against the radio protocol. See docs/protocol.md."""

from collections.abc import Callable, Iterator
from contextlib import closing
from typing import NamedTuple

from controller.config import Setup
from controller.conformance import exchanges, invariants
from controller.conformance.radio_under_test import RadioUnderTest, ViolationError

Check = Callable[[RadioUnderTest], None]

# The exchanges come first. Junk is sent last of them, since it may crash the radio.
CHECKS: tuple[Check, ...] = (
    exchanges.repeated_hello,
    exchanges.send_answered,
    exchanges.whole_plan_accepted,
    exchanges.several_in_flight,
    exchanges.unknown_keys_ignored,
    exchanges.optional_keys_accepted,
    exchanges.new_session,
    exchanges.large_seq_and_session,
    exchanges.junk_survived,
    invariants.one_outcome_per_send,
    invariants.events_well_formed,
    invariants.received_intact,
    invariants.optional_keys_typed,
    invariants.time_runs_forwards,
)


class CheckResult(NamedTuple):
    check: str
    passed: bool
    cause: str | None = None


def run_checks(setup: Setup, wait_s: float) -> Iterator[CheckResult]:
    """A radio that gives no hello within `wait_s` is sent nothing else."""
    with closing(RadioUnderTest(setup, wait_s)) as radio:
        yield (greeting := _run(exchanges.hello_echoed, radio))
        if greeting.passed:
            yield from (_run(check, radio) for check in CHECKS)


def _run(check: Check, radio: RadioUnderTest) -> CheckResult:
    try:
        check(radio)
    except ViolationError as violation:
        return CheckResult(check.__name__, False, str(violation))
    return CheckResult(check.__name__, True)

"""Several policies over the same seeds, and their means with confidence intervals.

A seed fixes the air and each packet's random draw, whatever the policy. With these common random
numbers, a difference between two policies shows in fewer runs.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from statistics import fmean, stdev
from typing import Any

from controller.lab.simulation import Job, Run, Snapshot
from controller.policies import WINDOWED

Runner = Callable[[Sequence[Job]], list[Run]]


@dataclass(frozen=True)
class Estimate:
    mean: float
    ci95: float | None  # half the width of Student's interval; None from a single run

    def __format__(self, style: str) -> str:
        return f"{self.mean:{style}}" + ("" if self.ci95 is None else f" ± {self.ci95:{style}}")


def estimate(values: Iterable[float | None]) -> Estimate | None:
    """The mean of the values that are known, with its interval; or None if none is."""
    known = [value for value in values if value is not None]
    if len(known) < 2:
        return Estimate(known[0], None) if known else None
    from scipy.special import stdtrit

    half_width = float(stdtrit(len(known) - 1, 0.975)) * stdev(known) / math.sqrt(len(known))
    return Estimate(fmean(known), half_width)


@dataclass(frozen=True)
class Result:
    """One policy's runs, a seed each."""

    job: Job
    runs: list[Run]

    @property
    def policy(self) -> str:
        return self.job.setup.config.policy.name

    @property
    def window(self) -> str:
        policy = self.job.setup.config.policy
        return str(policy.window).lower() if policy.name in WINDOWED else "-"

    def figures(self) -> dict[str, Estimate]:
        per_run = [_figures(run) for run in self.runs]
        estimates = {key: estimate(figures[key] for figures in per_run) for key in per_run[0]}
        return {key: value for key, value in estimates.items() if value}

    def as_json(self) -> dict[str, object]:
        """What `--json` prints: a run's summary, with each number the mean over the seeds."""
        first = asdict(self.runs[0].summary)
        record = {key: first[key] for key in ("policy", "adapter", "seed")}
        record |= {"window": self.window, "runs": len(self.runs)}
        for key, figure in self.figures().items():
            is_count = isinstance(first.get(key), int)
            record[key] = round(figure.mean) if is_count else figure.mean
            if figure.ci95 is not None and not is_count:
                record[f"{key}_ci95"] = figure.ci95
        return record

    def series(self) -> dict[str, list[Any]]:
        """The first run, interval by interval, with the pair that was used most in each."""
        plan, snapshots = self.job.setup.plan, self.runs[0].snapshots
        starts = [Snapshot(0, 0.0, 0.0, 0.0, None, ()), *snapshots]
        rows = []
        for start, end in zip(starts, snapshots, strict=False):
            span_s, used = end.time_s - start.time_s, next(iter(end.choices), None)
            rows.append(
                {
                    "time_s": start.time_s + span_s / 2,
                    "throughput_mbps": (end.megabits - start.megabits) / span_s,
                    "oracle_mbps": (end.oracle_megabits - start.oracle_megabits) / span_s,
                    "channel": plan.channels[used.channel].label if used else None,
                    "rate_mbps": plan.rates_mbps[used.rate] if used else None,
                    "packets": end.packets,
                    "regret": end.regret,
                }
            )
        return {key: [row[key] for row in rows] for key in rows[0]}


def compare(jobs: Sequence[Job], seeds: Sequence[int], run_all: Runner) -> list[Result]:
    seeded = [
        replace(job, setup=job.setup.seeded(seed), keeps_choices=seed == seeds[0])
        for job in jobs
        for seed in seeds
    ]
    runs = iter(run_all(seeded))
    return [Result(job, [next(runs) for _ in seeds]) for job in jobs]


def _figures(run: Run) -> dict[str, float | None]:
    figures = asdict(run.summary)
    for key in ("policy", "adapter", "seed"):
        del figures[key]
    oracle_mbps = run.summary.oracle_mbps
    return figures | {
        "static_mbps": run.static_mbps,
        "static_efficiency": run.static_mbps / oracle_mbps if oracle_mbps else None,
        "regret": run.snapshots[-1].regret,
    }

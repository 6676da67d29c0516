"""Where simulations run: on local cores or a Dask cluster. A job's result is the same on either."""

import os
import pickle
import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, SpinnerColumn

from controller.lab.comparison import Runner
from controller.lab.simulation import Job, Run, simulate
from radio_adapters.support.errors import InputError, RunError

DASK_TIMEOUT_S = 10


def make_runner(workers: int | None = None, dask_address: str | None = None) -> Runner:
    """A function that runs jobs, with a progress bar if standard error is a terminal."""

    def run_all(jobs: Sequence[Job]) -> list[Run]:
        console = Console(stderr=True)
        columns = SpinnerColumn(), *Progress.get_default_columns(), MofNCompleteColumn()
        bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
        running = _on_dask(jobs, dask_address) if dask_address else _on_cores(jobs, workers)
        with running as runs, bar:
            return list(bar.track(runs, len(jobs), description="simulating"))

    return run_all


@contextmanager
def _on_cores(jobs: Sequence[Job], workers: int | None) -> Iterator[Iterator[Run]]:
    workers = min(workers or os.cpu_count() or 1, len(jobs))
    if workers == 1:
        yield map(simulate, jobs)
        return
    _check_sendable(jobs)
    # Ctrl-C ends each worker at once, with no traceback.
    quiet = signal.SIGINT, signal.SIG_DFL
    pool = ProcessPoolExecutor(workers, get_context("spawn"), signal.signal, quiet)
    try:
        yield map(_raised, pool.map(_attempt, jobs))
    except BrokenExecutor:
        raise RunError("a worker process was killed") from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _on_dask(jobs: Sequence[Job], address: str) -> Iterator[Iterator[Run]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--dask needs the dask extra: pip install '.[dask]' in a clone") from None
    _check_sendable(jobs)
    try:
        client = Client(address, timeout=DASK_TIMEOUT_S)
    except (OSError, ValueError) as error:
        raise RunError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield (_raised(future.result()) for future in client.map(_attempt, jobs, pure=False))


def _check_sendable(jobs: Sequence[Job]) -> None:
    """Fail here, and not inside a pool, if a notebook's policy class cannot be pickled."""
    pickle.dumps({job.setup.user_class for job in jobs})


def _attempt(job: Job) -> Run | Exception:
    """Run a job in a worker. Only an error's text returns, as its traceback may not pickle."""
    try:
        return simulate(job)
    except (InputError, RunError) as error:
        return type(error)(str(error))


def _raised(result: Run | Exception) -> Run:
    if isinstance(result, Exception):
        raise result
    return result

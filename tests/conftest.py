import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.support import Commands

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

TRACES = Path(os.environ.get("LINKPILOT_TRACES", Path(__file__).parents[2] / "shared" / "traces"))


@pytest.fixture(scope="session")
def traces():
    """The folder of reference traces, which is not part of the project."""
    if not TRACES.is_dir():
        pytest.skip("the reference traces are absent; set LINKPILOT_TRACES")
    return TRACES


@pytest.fixture
def linkpilot(tmp_path):
    """Runs the command in a scratch folder, and ends whatever a test leaves running."""
    with Commands(tmp_path) as commands:
        yield commands

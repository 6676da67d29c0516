import os
import subprocess
import sys

import pytest

from tests.support import ROOT

# In a process of its own, since it moves every thread.
PRELUDE = """
import os, threading
from flowgraphs.one_core import OneCore

thread = threading.Thread(target=threading.Event().wait, daemon=True)
thread.start()
cores = os.sched_getaffinity
block, allowed = thread.native_id, cores(0)
"""
CHECKS = {
    "threads gather": """
OneCore(wanted=True).tick()
assert cores(block) == cores(0) and len(cores(0)) == 1
""",
    "a release gives back what was allowed": """
one_core = OneCore(wanted=True)
one_core.tick()
one_core.release()
assert cores(0) == allowed
""",
    "the user's cores are kept to": """
for core in allowed:
    os.sched_setaffinity(0, {core})
    OneCore(wanted=True).tick()
    assert cores(block) == cores(0) == {core}
""",
    "a device's radio is left alone": """
OneCore(wanted=False).tick()
assert cores(block) == cores(0) == allowed
""",
}


@pytest.mark.parametrize("check", CHECKS.values(), ids=CHECKS)
def test_threads_are_placed_within_what_is_allowed(check):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    subprocess.run([sys.executable, "-c", PRELUDE + check], env=environment, check=True, timeout=60)

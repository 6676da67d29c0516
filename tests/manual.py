"""The manual's examples. As a script, this runs the shell blocks of every page, or of those named.

A page's blocks run in order, in one shell, in a fresh copy of the project with a network of its
own. A block is left out if a comment in it says `# needs hardware`, `# needs root` or
`# needs Docker`. Of the other blocks, only the lines in NOT_RUN are left out.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.support import ROOT, UNSHARE

PAGES = [ROOT / "README.md", *ROOT.glob("CONTRIBUTING.md"), *sorted(ROOT.glob("docs/**/*.md"))]
SHELL = "(?:sh|bash|shell)"
MARK = re.compile(r"# needs (hardware|root|Docker)\b")
NOT_RUN = {  # how such a line starts, by the reason
    "it installs": ("pip install", "make setup", "make demo"),
    "it runs the checks": ("make test", "make lint", "make check-", ".venv/bin/pytest", ".ci/run"),
    "it is a long benchmark": (
        "make bench",
        "make soak",
        "linkpilot simulate rayleigh --speed 100",
    ),
}
PAGE_TIMEOUT_S = 300
# In a process namespace, whatever a page leaves running ends with its shell, or with this script.
CONTAINED = "setpriv", "--pdeathsig=KILL", *UNSHARE, "--pid", "--mount-proc", "--kill-child"
PREAMBLE = """\
trap 'echo "This failed: $BASH_COMMAND"' ERR
ip link set lo up
"""


def blocks(language):
    pattern = re.compile(rf"^ *```{language}\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
    found = ((page, text) for page in PAGES for text in pattern.findall(page.read_text()))
    return [(page, textwrap.dedent(text)) for page, text in found]


def script_of(texts):
    starts = tuple(start for starts in NOT_RUN.values() for start in starts)
    lines = "".join(text for text in texts if not MARK.search(text)).splitlines()
    return "\n".join(line for line in lines if not line.startswith(starts))


def copy_project(folder):
    """As after `make setup`. The copy shares our .venv, so nothing in it may install again."""
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".git", ".venv*", ".*_cache"))
    (folder / ".venv").symlink_to(sys.prefix)
    (folder / "deploy" / "setup.sh").write_text("#!/bin/sh\n")


def failure_of(script):
    """The script's output if it fails, else None."""
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryFile("w+") as output:
        copy_project(folder := Path(home, "linkpilot"))
        path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
        try:
            status = subprocess.call(
                [*CONTAINED, "bash", "-ec", PREAMBLE + script],
                cwd=folder,
                env=os.environ | {"PATH": path, "HOME": home},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                timeout=PAGE_TIMEOUT_S,
            )
            ending = status and f"It ended with status {status}."
        except subprocess.TimeoutExpired:
            ending = f"It had not ended after {PAGE_TIMEOUT_S} s."
        output.seek(0)
        return output.read() + ending if ending else None


def passes(page):
    script = script_of(text for where, text in blocks(SHELL) if where == page)
    if not script:
        return True
    started_s, failure = time.monotonic(), failure_of(script)
    heading = f"{page.relative_to(ROOT)}, in {time.monotonic() - started_s:.0f} s"
    print(f"FAIL {heading}\n{failure}" if failure else f"ok   {heading}", flush=True)
    return not failure


def main(*names):
    pages = [Path(name).resolve() for name in names] or PAGES
    if unknown := set(pages) - set(PAGES):
        sys.exit(f"{unknown.pop()} is no page of the manual")
    with ThreadPoolExecutor(2) as pool:
        sys.exit(not all(list(pool.map(passes, pages))))


if __name__ == "__main__":
    main(*sys.argv[1:])

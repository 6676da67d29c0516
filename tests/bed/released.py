"""The streaming MAC of release c24b73f, loaded beside today's so that the two share one air."""

import importlib.util
import sys
import tempfile
from contextlib import ExitStack, contextmanager
from functools import cache
from types import SimpleNamespace
from unittest.mock import patch

from flowgraphs.mac.streaming import session
from flowgraphs.mac.streaming.control import Bitmap
from tests.released.source import unpack

MAC, TIMING = "flowgraphs.mac.streaming", "radio_adapters.turns"


def released_mac(spec, key, random):
    """It takes the arguments of `StreamingMac`."""
    mac, turns = released_modules()[MAC], released_modules()[TIMING]
    timing = turns.TurnTiming(spec.plan, keyed=spec.key_path is not None)
    own = {name: getattr(spec, name) for name in ("plan", "band", "link_id", "role")}
    return mac.ROLES[spec.role](SimpleNamespace(turn_timing=timing, **own), key, random)


@contextmanager
def numbering_from(first):
    """Every session, of either release, is as if it had run for so many frames."""
    with ExitStack() as stack:
        for module in session, released_modules()[session.__name__]:

            def begin(self, nonces, fresh=module.Session.__init__):
                fresh(self, nonces)
                self.next_number, self.bitmap = first, Bitmap(first - 1)

            stack.enter_context(patch.object(module.Session, "__init__", begin))
        yield


@cache
def released_modules():
    """All else that they import is today's, so the air knows the types of their actions."""
    ours = {name: sys.modules[name] for name in sys.modules if not name.startswith((MAC, TIMING))}
    with tempfile.TemporaryDirectory() as folder, patch.dict(sys.modules, ours, clear=True):
        root = unpack("c24b73f", folder)
        _load(TIMING, root / "radio_adapters" / "turns.py")
        _load(MAC, root / "flowgraphs" / "mac" / "streaming" / "__init__.py")
        return dict(sys.modules)


def _load(name, path):
    spec = importlib.util.spec_from_file_location(name, path)
    sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[name])

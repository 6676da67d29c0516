"""Finds the class of a user's policy, in a form that can be sent to another process."""

import sys
import traceback
import zlib
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib import import_module, invalidate_caches
from pathlib import Path
from types import ModuleType
from typing import Any

from radio_adapters.support.errors import InputError
from radio_adapters.support.logs import printable

FORMS = "FILE.py:CLASS or MODULE:CLASS"
USER_ERRORS = (Exception, SystemExit)
MAX_SOURCE_BYTES = 16 << 20
MAX_MESSAGE_LETTERS = 300


@dataclass(frozen=True)
class NamedClass:
    """It carries the source, so a worker needs no file, and a reload can see an edit."""

    name: str  # as the user wrote it
    path: Path | None  # None for a module with no source
    source: bytes = field(repr=False)

    def load(self) -> Any:
        where, _, class_name = self.name.rpartition(":")
        try:
            found = getattr(self._module(where), class_name, None)
        except USER_ERRORS as error:
            raise _unloadable(self.name, error) from error
        if not callable(found):
            raise InputError(f"policy {self.name}: {where} has no class {class_name}")
        return found

    def _module(self, where: str) -> ModuleType:
        if not where.endswith(".py"):
            try:
                return import_module(where)
            except ModuleNotFoundError:  # on a worker that lacks it
                if self.path is None:
                    raise
        return _run_source(self.source, self.path or Path(where))


@dataclass(frozen=True)
class GivenClass:
    """A class that the caller holds, as in a notebook."""

    cls: type

    @property
    def name(self) -> str:
        return self.cls.__name__

    def load(self) -> Any:
        return self.cls

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle would send only the class's name, which no worker can import from a notebook."""
        import cloudpickle

        try:
            return _unpickled, (cloudpickle.dumps(self.cls),)
        except Exception as error:
            raise InputError(f"policy {self.name} cannot be sent to a worker: {error}") from error


UserClass = NamedClass | GivenClass


def find_class(policy: object, folder: Path) -> UserClass | None:
    """None if `policy` is not a user's. A relative file, or a module, may be in `folder`."""
    if isinstance(policy, NamedClass | GivenClass):
        return policy
    if isinstance(policy, type):
        return GivenClass(policy)
    if not isinstance(policy, str) or not (":" in policy or policy.endswith(".py")):
        return None
    where, _, class_name = policy.rpartition(":")
    is_module = all(part.isidentifier() for part in where.split("."))
    is_file = where.endswith(".py") and where.isprintable()
    if not class_name.isidentifier() or not (is_file or is_module):
        raise InputError(f"policy {policy!r}: write {FORMS}, such as mine.py:Greedy")
    return _in_file(policy, where, folder) if is_file else _in_module(policy, where, folder)


def describe_error(error: BaseException) -> str:
    """One line, with the last place that it passed in the user's file, not in a library's."""
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if Path(frame.filename).parent != Path(__file__).parent
        and "importlib" not in frame.filename
    ]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" at {Path(own[-1].filename).name}, line {own[-1].lineno}" if own else ""
    message = printable(str(error)[:MAX_MESSAGE_LETTERS])
    return f"{type(error).__name__}{place}" + (f": {message}" if message else "")


def _in_file(policy: str, name: str, folder: Path) -> NamedClass:
    path = (Path.home() / name[2:] if name.startswith("~/") else folder / name).absolute()
    _search_last(path.parent)  # for the modules beside it
    return NamedClass(policy, path, _read(policy, path))


def _in_module(policy: str, module: str, folder: Path) -> NamedClass:
    _search_last(folder.absolute())
    try:
        file = getattr(import_module(module), "__file__", None) or ""
    except USER_ERRORS as error:
        raise _unloadable(policy, error) from error
    if not file.endswith(".py") or not Path(file).is_file():
        return NamedClass(policy, None, b"")
    return NamedClass(policy, Path(file), _read_once(policy, Path(file)))


def _search_last(folder: Path) -> None:
    """Last, so that no file there can shadow an installed module."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    invalidate_caches()  # A notebook may just have written the module.


def _read(policy: str, path: Path) -> bytes:
    if not path.is_file():
        raise InputError(f"policy {policy}: there is no file {path}")
    try:
        with path.open("rb") as file:
            source = file.read(MAX_SOURCE_BYTES + 1)
    except OSError as error:
        raise InputError(f"policy {policy}: cannot read {path}: {error.strerror}") from None
    if len(source) > MAX_SOURCE_BYTES:
        raise InputError(f"policy {policy}: {path} is over {MAX_SOURCE_BYTES:,} bytes")
    return source


_read_once = cache(_read)  # Python imports a module once, so an edit to it changes nothing.


@lru_cache(maxsize=32)
def _run_source(source: bytes, path: Path) -> ModuleType:
    """Under a name of its own, since the file may be called random.py."""
    module = ModuleType(f"user_policy_{zlib.crc32(bytes(path)):x}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # where dataclasses and pickle look for it
    exec(compile(source, path, "exec"), vars(module))
    return module


def _unloadable(policy: str, error: BaseException) -> InputError:
    return InputError(f"policy {policy} cannot be loaded: {describe_error(error)}")


def _unpickled(pickled: bytes) -> GivenClass:
    import cloudpickle

    return GivenClass(cloudpickle.loads(pickled))

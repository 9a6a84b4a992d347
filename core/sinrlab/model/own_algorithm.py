"""A user's algorithm, as a value of the `algorithm` setting.

Only Python and the command line make one. Text from a file, a lesson or a page stays plain text,
which the registry refuses, so nothing that is opened can cause code to be loaded.
"""

import contextlib
import hashlib
import inspect
import sys
import types
from collections.abc import Callable
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from sinrlab.caching import cached_property
from sinrlab.errors import InputError

ENTRY_POINTS = "sinrlab.algorithms"

Function = Callable[..., Any]


class OwnAlgorithm(str):
    """Its name, which carries the way to its function. So it goes wherever a built-in name goes.

    Two are equal if their names and their code are.
    """

    code: "Given | InFile | Installed"

    @staticmethod
    def of(name: str, code: "Given | InFile | Installed") -> "OwnAlgorithm":
        own = OwnAlgorithm(name)
        own.code = code
        return own

    def __eq__(self, other: object) -> bool:
        return str.__eq__(self, other) is True and self.code == getattr(other, "code", self.code)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__

    def __deepcopy__(self, memo: object) -> "OwnAlgorithm":
        return self


@dataclass(frozen=True)
class Given:
    """A function that was passed in Python. It travels to other processes whole, even from a notebook."""

    function: Function

    @cached_property
    def version(self) -> str:
        """A function that can be imported is pickled by its name alone, so its file counts too."""
        file = Path(getattr(inspect.getmodule(self.function), "__file__", None) or "")
        content = file.read_bytes() if file.is_file() else b""
        return hashlib.sha256(self.__reduce__()[1][0] + content).hexdigest()[:16]

    def __reduce__(self) -> tuple[Any, tuple[bytes]]:
        import cloudpickle

        try:
            return _unpickled, (cloudpickle.dumps(self.function),)
        except Exception as error:
            raise InputError(f"The function cannot be sent to other processes: {error}.") from None


def _unpickled(data: bytes) -> Given:
    import cloudpickle

    return Given(cloudpickle.loads(data))


@dataclass(frozen=True)
class InFile:
    """A function in a file, as the file was when it was read. It is run only where it is called."""

    path: Path
    name: str
    source: bytes

    @property
    def version(self) -> str:
        return hashlib.sha256(self.source).hexdigest()[:16]

    @property
    def function(self) -> Function:
        module = sys.modules.get(key := f"_sinrlab_own_{self.version}")
        if module is None:
            if str(self.path.parent) not in sys.path:  # as for a script, its neighbours can be imported
                sys.path.append(str(self.path.parent))
            module = sys.modules[key] = types.ModuleType(key)
            module.__file__ = str(self.path)
            try:
                exec(compile(self.source, self.path, "exec"), vars(module))
            except BaseException:
                del sys.modules[key]
                raise
        if not callable(found := getattr(module, self.name, None)):
            own = [name for name, one in vars(module).items() if getattr(one, "__module__", "") == key]
            raise InputError(
                f"{self.path.name} has no function {self.name}. It has: {', '.join(own) or 'none'}."
            )
        return found


@dataclass(frozen=True)
class Installed:
    """A function that a package has registered under ENTRY_POINTS."""

    target: str
    version: str

    @property
    def function(self) -> Function:
        return metadata.EntryPoint("", self.target, ENTRY_POINTS).load()


def from_function(function: Function) -> OwnAlgorithm:
    name = getattr(function, "__name__", None) or getattr(getattr(function, "func", None), "__name__", None)
    return OwnAlgorithm.of(str(name or type(function).__name__).strip("<>"), Given(function))


def from_file(path: Path, name: str) -> OwnAlgorithm:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    return OwnAlgorithm.of(f"{path.name}:{name}", InFile(path.resolve(), name, source))


def latest(own: OwnAlgorithm) -> OwnAlgorithm:
    """The algorithm as its file is now. While an editor has the file missing or empty, it stays as it was."""
    if isinstance(own.code, InFile):
        with contextlib.suppress(OSError):
            if (source := own.code.path.read_bytes()) not in (b"", own.code.source):
                return OwnAlgorithm.of(str(own), InFile(own.code.path, own.code.name, source))
    return own


def installed() -> dict[str, OwnAlgorithm]:
    """By name. Listing them imports nothing."""
    return {
        point.name: OwnAlgorithm.of(
            point.name, Installed(point.value, point.dist.version if point.dist else "")
        )
        for point in metadata.entry_points(group=ENTRY_POINTS)
    }

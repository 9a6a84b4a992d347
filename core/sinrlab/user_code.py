"""A user's function as the `algorithm` setting or as a `kind` of instance, and the loading of its code.

Only Python and the command line make one. Text from a file, a lesson or a page stays plain text,
which the registry refuses, so nothing that is opened can cause code to be loaded.
"""

import ast
import contextlib
import functools
import hashlib
import importlib.util
import inspect
import sys
import types
from collections.abc import Callable
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any, TypeVar

from sinrlab.caching import cached_property
from sinrlab.errors import InputError

ENTRY_POINTS = "sinrlab.algorithms"

Function = Callable[..., Any]
Files = tuple[tuple[Path, bytes], ...]
"""The path and the content of some source files."""
Name = TypeVar("Name", bound=str)


class OwnAlgorithm(str):
    """The name of a user's algorithm or generator. It is a string, so it goes wherever a built-in name goes.

    Its `code` has the `function` to call, and a `digest` that changes whenever that code does.
    Two are equal if both their names and their code are.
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
    """A function that was passed in Python. It can be sent to other processes, even from a notebook."""

    function: Function

    @cached_property
    def digest(self) -> str:
        """A function that can be imported is pickled by its name alone, so its files count too."""
        file = getattr(inspect.getmodule(self.function), "__file__", None)
        return _digest(self._pickled(), *_sources(file))

    def _pickled(self) -> bytes:
        import cloudpickle

        try:
            return cloudpickle.dumps(self.function)
        except Exception as error:
            raise InputError(f"The function cannot be sent to other processes: {error}.") from None

    def __reduce__(self) -> tuple[Any, tuple[bytes]]:
        return _unpickled, (self._pickled(),)


def _unpickled(data: bytes) -> Given:
    import cloudpickle

    try:
        return Given(cloudpickle.loads(data))
    except ImportError as error:  # raised from here, it would end the worker and lose the cause
        return Given(functools.partial(_refuse, f"A worker cannot import the function: {error}."))


def _refuse(reason: str, *arguments: object, **keywords: object) -> None:
    raise InputError(reason)


@dataclass(frozen=True)
class InFile:
    """A function in a file, as the file was when it was read. The file is run only when it is needed.

    `imported` holds the user's other files that it imports.
    """

    path: Path
    name: str
    source: bytes
    imported: Files = ()

    @property
    def digest(self) -> str:
        return _digest(self.name.encode(), self.source, *(content for _, content in self.imported))

    @property
    def function(self) -> Function:
        module = self._module()
        if not callable(found := getattr(module, self.name, None)):
            members = vars(module).items()
            defined = [name for name, one in members if getattr(one, "__module__", "") == module.__name__]
            raise InputError(
                f"{self.path.name} has no function {self.name}. It has: {', '.join(defined) or 'none'}."
            )
        return found

    def _module(self) -> types.ModuleType:
        """Run the file, unless this process has already run the same code."""
        name = f"_sinrlab_own_{_digest(bytes(self.path))}"
        sources = (self.source, self.imported)
        if getattr(sys.modules.get(name), "_sinrlab_sources", None) == sources:
            return sys.modules[name]
        if name in sys.modules:  # the code was edited, so Python must import the user's other files again
            stale = {str(path) for path, _ in (*self.imported, *sys.modules[name]._sinrlab_sources[1])}
            for other, loaded in list(sys.modules.items()):
                if getattr(loaded, "__dict__", {}).get("__file__") in stale:
                    del sys.modules[other]
        if str(self.path.parent) not in sys.path:  # as for a script, the files beside it can be imported
            sys.path.append(str(self.path.parent))
        importlib.invalidate_caches()
        module = sys.modules[name] = types.ModuleType(name)
        # Until the file has run to its end, the module matches no source.
        vars(module).update(__file__=str(self.path), _sinrlab_sources=(None, self.imported))
        exec(compile(self.source, self.path, "exec"), vars(module))
        vars(module).update(_sinrlab_sources=sources)
        return module


@dataclass(frozen=True)
class Installed:
    """A function that a package of some `version` has registered under ENTRY_POINTS."""

    target: str
    version: str

    @cached_property
    def digest(self) -> str:
        """A package that is installed for editing changes without a new version, so its files count too."""
        file = None
        with contextlib.suppress(Exception):  # a broken package is reported when its function is called
            file = getattr(importlib.util.find_spec(self.target.partition(":")[0]), "origin", None)
        return _digest(f"{self.target} {self.version}".encode(), *_sources(file))

    @property
    def function(self) -> Function:
        return metadata.EntryPoint("", self.target, ENTRY_POINTS).load()


def from_function(function: Function) -> OwnAlgorithm:
    """Return the algorithm that calls this function."""
    name = getattr(function, "__name__", None) or getattr(getattr(function, "func", None), "__name__", None)
    return OwnAlgorithm.of(str(name or type(function).__name__).strip("<>"), Given(function))


def from_file(path: str | Path, name: str) -> OwnAlgorithm:
    """Return the algorithm or the generator that FILE.py:FUNCTION names on the command line.

    Parameters
    ----------
    path : str or Path
        A Python file. It is read now, and run when the function is needed.
    name : str
        A function in that file.

    Returns
    -------
    OwnAlgorithm
        A value for the `algorithm` setting, or for the `kind` of `generate` and `sweep`.
    """
    try:
        code = _read(Path(path).resolve(), name)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    return OwnAlgorithm.of(f"{Path(path).name}:{name}", code)


def latest(algorithm: Name) -> Name | OwnAlgorithm:
    """Return the algorithm as its files are now, or the same object if nothing has changed.

    An editor may leave the file missing or empty for a moment while it saves. That is no change.
    """
    if isinstance(algorithm, OwnAlgorithm) and isinstance(algorithm.code, InFile):
        with contextlib.suppress(OSError):
            code = _read(algorithm.code.path, algorithm.code.name)
            if code.source and code != algorithm.code:
                return OwnAlgorithm.of(str(algorithm), code)
    return algorithm


def installed() -> dict[str, OwnAlgorithm]:
    """Return the algorithms that packages have registered, by name. This imports none of them."""
    return {
        point.name: OwnAlgorithm.of(
            point.name, Installed(point.value, point.dist.version if point.dist else "")
        )
        for point in metadata.entry_points(group=ENTRY_POINTS)
    }


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]


def _read(path: Path, name: str) -> InFile:
    source = path.read_bytes()
    return InFile(path, name, source, _imported_files(path, source))


def _sources(file: str | None) -> list[bytes]:
    """Return the content of a module's file, and of the user's files that it imports."""
    if file is None or not Path(file).is_file():
        return []
    code = _read(Path(file), "")
    return [code.source, *(content for _, content in code.imported)]


def _imported_files(path: Path, source: bytes) -> Files:
    """Return the files that a file imports, directly or not, from its own folder or its own package."""
    if "site-packages" in path.parts:  # its neighbours are libraries, which nobody edits
        return ()
    package_root = next((folder for folder in path.parents if not (folder / "__init__.py").is_file()), path)
    found, unread = {path: source}, [path]
    while unread:
        importer = unread.pop()
        for level, parts in _imported_names(found[importer]):
            # `level` counts the dots of a relative import.
            for folder in importer.parents[level - 1 : level] if level else (path.parent, package_root):
                module = folder.joinpath(*parts)
                for file in (module.parent / f"{module.name}.py", module / "__init__.py"):
                    if file not in found and file.is_file():
                        found[file] = file.read_bytes()
                        unread.append(file)
    del found[path]
    return tuple(sorted(found.items()))


@functools.lru_cache(maxsize=256)
def _imported_names(source: bytes) -> frozenset[tuple[int, tuple[str, ...]]]:
    """Return each module that the source may import, as its leading dots and the parts of its name."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # this is reported, with its line, when the file is run
        return frozenset()
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            package = getattr(node, "module", None)
            for alias in node.names:
                parts = tuple((f"{package}.{alias.name}" if package else alias.name).split("."))
                if parts[0] not in ("sinrlab", "sinrlab_explorer"):
                    # Importing a.b.c also imports a and a.b.
                    names |= {(getattr(node, "level", 0), parts[: end + 1]) for end in range(len(parts))}
    return frozenset(names)

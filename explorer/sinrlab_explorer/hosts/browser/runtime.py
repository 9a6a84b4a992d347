"""Pyodide, and the WebAssembly builds of NumPy and contourpy, from their makers through npm and pip."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from sinrlab.errors import InputError

_PYTHON, _PLATFORM = "3.14", "pyemscripten_2026_0_wasm32"
_DOWNLOAD_SECONDS = 900


@dataclass(frozen=True)
class Package:
    """One pinned download. The wheels must be built for the Python and the platform of this Pyodide."""

    name: str
    version: str
    sha256: str

    @property
    def from_npm(self) -> bool:
        return self.name == "pyodide"

    @property
    def file(self) -> str:
        tag = f"cp{_PYTHON.replace('.', '')}"
        return f"{self.name}-{self.version}" + (".tgz" if self.from_npm else f"-{tag}-{tag}-{_PLATFORM}.whl")

    @property
    def command(self) -> list[str]:
        """The command that downloads it into the current folder."""
        if self.from_npm:
            return ["npm", "pack", f"{self.name}@{self.version}"]
        target = ["--only-binary=:all:", "--python-version", _PYTHON, "--platform", _PLATFORM]
        return ["pip", "download", "--no-deps", *target, f"{self.name}=={self.version}"]

    def is_in(self, folder: Path) -> bool:
        """Return whether the folder has this very file."""
        path = folder / self.file
        return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256


PYODIDE = Package("pyodide", "314.0.8", "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb")
WHEELS = (
    Package("numpy", "2.6.0rc1", "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8"),
    Package("contourpy", "1.4.0", "fa1b787362a3856e63dd2b89449f6c384d55ee1beb8f94f4bcc871b40f02462c"),
)


def cache_folder() -> Path:
    """Return the folder that keeps the downloads, and the bytecode that is made from them."""
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "sinrlab" / "runtime"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the cache {folder}: {error.strerror}. Set XDG_CACHE_HOME.") from None
    return folder


def node_program(name: str) -> str:
    """Return the path of `node` or `npm`."""
    if (path := shutil.which(name)) is None:
        raise InputError(
            f"Building the site needs {name}, which was not found. Install Node.js 20 or later with npm, "
            "from nodejs.org or with `apt install nodejs npm`. Visitors of the site need nothing."
        )
    return path


def runtime_folder(given: Path | None = None) -> Path:
    """Return a folder with the checked packages: the given one, or else the cache, filled as needed."""
    folder = given or cache_folder()
    for package in (PYODIDE, *WHEELS):
        if package.is_in(folder):
            continue
        if given is not None:
            fault = "has the wrong SHA-256 hash" if (given / package.file).exists() else "is missing"
            raise InputError(f"{given / package.file} {fault}. Get it with: {' '.join(package.command)}")
        _download(package, folder)
    return folder


def _download(package: Package, cache: Path) -> None:
    """The file enters the cache only once its hash is right."""
    program, *arguments = package.command
    start = [node_program("npm")] if package.from_npm else [sys.executable, "-m", "pip"]
    advice = (
        f"Check that `{' '.join(package.command)}` works here. Or run it on another machine, "
        "and name a folder that holds the downloads with --runtime."
    )
    with tempfile.TemporaryDirectory(dir=cache) as scratch:
        try:
            run = subprocess.run(
                [*start, *arguments],
                cwd=scratch,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=_DOWNLOAD_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"{program} did not get {package.name} in time. {advice}") from None
        if run.returncode:
            errors = [line for line in run.stderr.splitlines() if "error" in line.lower()]
            said = (errors or run.stderr.splitlines() or ["no message"])[0].strip()[:200]
            raise InputError(f"{program} could not get {package.name} ({said}). {advice}")
        if not package.is_in(Path(scratch)):
            raise InputError(f"The {package.file} that {program} got has the wrong SHA-256 hash. {advice}")
        Path(scratch, package.file).replace(cache / package.file)

"""The site's Python code, as three zip files of bytecode that hold only what a browser needs."""

import hashlib
import importlib.metadata
import importlib.util
import io
import json
import subprocess
import tarfile
import tempfile
import zipfile
from pathlib import Path

from sinrlab.errors import InputError
from sinrlab.files.writer import write_atomically
from sinrlab_explorer.document.samples import samples_folder
from sinrlab_explorer.hosts.browser.page import LESSONS_FILE
from sinrlab_explorer.hosts.browser.runtime import PYODIDE, WHEELS, cache_folder, node_program
from sinrlab_explorer.lessons.lesson import Lesson

Files = dict[str, bytes]
"""The contents of files, by their paths with forward slashes."""

# By module, the distributions in pure Python. They are copied as installed, so both hosts have the same ones.
_PURE_LIBRARIES = {
    "defusedxml": "defusedxml",
    "latex2mathml": "latex2mathml",
    "markdown_it": "markdown-it-py",
    "mdit_py_plugins": "mdit-py-plugins",
    "mdurl": "mdurl",
    "segno": "segno",
    "tomli_w": "tomli-w",
}

# Paths that start with one of these are left out.
_UNUSED_STANDARD = (
    *("_pyrepl/", "_pydatetime", "_pyio", "bdb", "configparser", "doctest", "ftplib", "http/cookie"),
    *("logging/config", "logging/handlers", "mailbox", "optparse", "pdb", "pickletools", "poplib"),
    *("pydoc", "smtplib", "unittest/", "wsgiref/", "xml/dom/", "xmlrpc/", "encodings/mac_", "imaplib"),
)
_UNUSED_NUMPY = ("numpy/f2py/", "numpy/fft/", "numpy/polynomial/", "numpy/testing/", "numpy/_pyinstaller/")
_UNUSED_EXPLORER = ("client/", "commands/", "hosts/streamlit/", "hosts/browser/static/", "publishing/")

_COMPILER = Path(__file__).with_name("compile.mjs")

_PYODIDE_NOTICE = f"""Pyodide {PYODIDE.version} is under the Mozilla Public License 2.0: https://mozilla.org/MPL/2.0/
Its source is at https://github.com/pyodide/pyodide
It holds CPython, under the Python Software Foundation License: https://docs.python.org/3/license.html
Copyright (c) 2001 Python Software Foundation; All Rights Reserved.
It is built with Emscripten, under the MIT licence: https://github.com/emscripten-core/emscripten/blob/main/LICENSE
Its Python modules are compiled to bytecode here, and some are left out. Nothing else is changed.
"""


def python_files(runtime: Path, lessons: list[Lesson]) -> Files:
    """Return Pyodide and the three bundles. static/python.js loads them."""
    with tarfile.open(runtime / PYODIDE.file) as archive:
        pyodide = {Path(one.name).name: file.read() for one in archive if (file := archive.extractfile(one))}
    standard = _unzipped(pyodide["python_stdlib.zip"])
    standard = {name: data for name, data in standard.items() if not name.startswith(_UNUSED_STANDARD)}
    libraries = {name: data for name, data in _wheels(runtime).items() if _is_needed(name)}
    for module, package in _PURE_LIBRARIES.items():
        version = importlib.metadata.version(package)  # some libraries look up their own
        libraries[f"{module}-{version}.dist-info/METADATA"] = (
            f"Name: {package}\nVersion: {version}\n".encode()
        )
        libraries |= _installed(module)
    return {
        # Many web servers do not know that .mjs is JavaScript.
        "pyodide.js": pyodide["pyodide.mjs"],
        "pyodide.asm.js": pyodide["pyodide.asm.mjs"],
        "pyodide.asm.wasm": pyodide["pyodide.asm.wasm"],
        "pyodide-lock.json": json.dumps(json.loads(pyodide["pyodide-lock.json"]) | {"packages": {}}).encode(),
        "python_stdlib.zip": _compiled("standard", standard, pyodide),
        "libraries.zip": _compiled("libraries", libraries, pyodide),
        "sinrlab.zip": _compiled("sinrlab", _own_files(lessons), pyodide),
    }


def licences(runtime: Path) -> Files:
    """Return the licences of all that the site holds, each under the name of its package."""
    found = {"pyodide/NOTICE.txt": _PYODIDE_NOTICE.encode()}
    for path, data in _wheels(runtime).items():
        package, separator, name = path.partition(".dist-info/licenses/")
        if separator:
            found[f"{package.partition('-')[0]}/{name}"] = data
    for package in ("sinrlab", "plotly", *_PURE_LIBRARIES.values()):
        distribution = importlib.metadata.distribution(package)
        texts = [file for file in distribution.files or () if file.name.upper().startswith("LICEN")]
        found |= {f"{package}/{file.name}": file.read_binary() for file in texts}
        if not texts:  # its metadata then names the licence and the author
            found[f"{package}/METADATA.txt"] = (distribution.read_text("METADATA") or "").encode()
    return found


def files_in(folder: Path, prefix: str = "") -> Files:
    """Return the files under a folder, without Python's caches."""
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file() and "__pycache__" not in path.parts)
    return {prefix + path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def fingerprint(files: Files) -> str:
    """Return a short name that changes when any of the files does."""
    digests = [(name, hashlib.sha256(data).hexdigest()) for name, data in sorted(files.items())]
    return hashlib.sha256(repr(digests).encode()).hexdigest()[:12]


def _installed(module: str, unused: tuple[str, ...] = ()) -> Files:
    spec = importlib.util.find_spec(module)
    files = files_in(Path(str(spec and spec.origin)).parent)
    return {f"{module}/{name}": data for name, data in files.items() if not name.startswith(unused)}


def _own_files(lessons: list[Lesson]) -> Files:
    named = json.dumps({lesson.name: lesson.source for lesson in lessons})
    return (
        _installed("sinrlab")
        | _installed("sinrlab_explorer", _UNUSED_EXPLORER)
        | files_in(samples_folder(), "sinrlab_explorer/sample_instances/")
        | {f"sinrlab_explorer/hosts/browser/{LESSONS_FILE}": named.encode()}
    )


def _wheels(runtime: Path) -> Files:
    return {
        name: data for one in WHEELS for name, data in _unzipped((runtime / one.file).read_bytes()).items()
    }


def _is_needed(path: str) -> bool:
    """Of a wheel, only the modules are needed, and not its tests, examples, headers or type stubs."""
    is_extra = path.startswith(_UNUSED_NUMPY) or any(
        part in path for part in ("/tests/", "_tests.", "/_examples/")
    )
    return path.endswith((".py", ".so")) and not is_extra


def _unzipped(data: bytes) -> Files:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}


def _compiled(name: str, files: Files, pyodide: Files) -> bytes:
    """Return the files as a zip, with bytecode in place of source. The last zip of each name is cached.

    Bytecode belongs to one version of Python, so Pyodide itself compiles it, under Node.js.
    """
    key = fingerprint(files | {PYODIDE.sha256: _COMPILER.read_bytes()}).encode()
    cached = cache_folder() / f"{name}.bytecode"
    if cached.is_file() and (data := cached.read_bytes()).startswith(key):
        return data.removeprefix(key)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for file, data in pyodide.items():
            (folder / file).write_bytes(data)
        with zipfile.ZipFile(folder / "source.zip", "w") as archive:
            for file, data in files.items():
                archive.writestr(file, data)
        command = [node_program("node"), str(_COMPILER), scratch]
        run = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
        if run.returncode:
            said = next((line for line in reversed(run.stderr.splitlines()) if "Error" in line), "no message")
            raise InputError(f"Node.js could not run Pyodide ({said[:200]}). It needs Node.js 20 or later.")
        data = (folder / "bytecode.zip").read_bytes()
    write_atomically(cached, key + data)
    return data

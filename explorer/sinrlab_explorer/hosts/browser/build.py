"""Write the site's folder."""

import json
import re
import shutil
import tempfile
from pathlib import Path
from string import Template

from sinrlab.errors import InputError
from sinrlab_explorer import client
from sinrlab_explorer.hosts.browser import bundles
from sinrlab_explorer.hosts.browser.first_frames import first_frames
from sinrlab_explorer.hosts.browser.runtime import runtime_folder
from sinrlab_explorer.lessons.lesson import Lesson

_INDEX = "index.html"
_OUR_MARK = '<meta name="generator" content="sinrlab site">'
_FILES_FOLDER = re.compile(r"sinrlab-[0-9a-f]{12}")


def build_site(output: Path, lessons: list[Lesson], runtime: Path | None = None) -> None:
    """Write the site, with these lessons first in its menu. `runtime` is a folder with the downloads.

    All but the index goes into one folder whose name changes with its contents, so that a browser never
    mixes cached files of an earlier site with new ones. Other files in `output` are left alone.
    """
    _check_output(output)
    runtime = runtime_folder(runtime)
    frame_names, frames = first_frames(lessons)
    python = bundles.python_files(runtime, lessons)
    scripts = bundles.files_in(client.FOLDER, "client/") | bundles.files_in(
        Path(__file__).with_name("static")
    )
    template = Template(scripts.pop(_INDEX).decode())
    files = {name: data for name, data in scripts.items() if not name.endswith(".py")} | python
    files["plotly.min.js"] = client.plotly_script()
    folder = f"sinrlab-{bundles.fingerprint(files)}"
    files |= frames | {f"licences/{name}": text for name, text in bundles.licences(runtime).items()}

    sheets = [*(f"client/styles/{name}" for name in client.STYLE_SHEETS), "site.css"]
    links = [f'<link rel="stylesheet" href="{folder}/{name}">' for name in sheets]
    links += [
        f'<link rel="modulepreload" href="{folder}/{name}">'
        for name in files
        if re.match(r"client/.*\.js$", name)
    ]
    fetched = sum(len(data) for name, data in python.items() if name.endswith((".wasm", ".zip")))
    settings = json.dumps({"firstFrames": frame_names, "pythonBytes": fetched}).replace("<", "\\u003c")
    index = template.substitute(mark=_OUR_MARK, folder=folder, links="\n".join(links), settings=settings)
    try:
        _write(output, folder, files, index)
    except OSError as error:
        raise InputError(f"Cannot write the site to {output}: {error.strerror}.") from None


def _check_output(output: Path) -> None:
    if output.exists() and not output.is_dir():
        raise InputError(f"{output} is a file. The site needs a folder.")
    index = output / _INDEX
    if index.exists() and not (index.is_file() and _OUR_MARK.encode() in index.read_bytes()):
        raise InputError(f"{index} is not sinrlab's, and would be overwritten. Choose another folder.")


def _write(output: Path, folder: str, files: bundles.Files, index: str) -> None:
    """The new index takes its place only when all its files are there. Then the earlier site's files go."""
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=output, prefix=".") as scratch:
        for name, data in files.items():
            path = Path(scratch, folder, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        Path(scratch, _INDEX).write_text(index, encoding="utf-8")
        if (output / folder).exists():
            (output / folder).rename(Path(scratch, "earlier"))
        for name in (folder, _INDEX):
            Path(scratch, name).replace(output / name)
    for earlier in output.iterdir():
        if _FILES_FOLDER.fullmatch(earlier.name) and earlier.name != folder:
            shutil.rmtree(earlier)

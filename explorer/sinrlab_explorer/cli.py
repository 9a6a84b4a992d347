"""The `sinrlab` command."""

import io
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer
from threadpoolctl import threadpool_limits

from sinrlab.errors import InputError
from sinrlab.user_code import OwnAlgorithm
from sinrlab_explorer.commands import (
    comparing,
    drawing,
    graphs,
    hunting,
    instances,
    solving,
    sweeping,
    teaching,
)
from sinrlab_explorer.commands.options import Flags, Source, named_code, shared_flags
from sinrlab_explorer.commands.terminal import remark

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    help="Wireless link scheduling in the SINR model. With no command, `sinrlab [FILE]` opens the explorer.",
)


@dataclass
class Serving:
    host: Annotated[str, typer.Option(help="The address to listen on; 0.0.0.0 serves a class.")] = "127.0.0.1"
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="The first free one from 8501 unless given.")
    ] = None
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False
    base_path: Annotated[str, typer.Option(help="Serve under this path, such as course/lab.")] = ""
    public_url: Annotated[
        str, typer.Option(envvar="SINRLAB_PUBLIC_URL", help="The address that students open, as at a proxy.")
    ] = ""


@shared_flags
def explore(
    model: Flags,
    method: Flags,
    reading: Flags,
    serving: Serving,
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="FILE", help="Links, a scene or a lesson to open.")
    ] = None,
    kind: Annotated[
        str | None, typer.Option(metavar="FILE.py:FUNCTION", help="Your own generator, for Sweep to offer.")
    ] = None,
) -> None:
    """Open the explorer. This is what runs when no command is named."""
    from sinrlab_explorer.document.document import FIRST_SETTINGS, opened
    from sinrlab_explorer.document.samples import opening_document
    from sinrlab_explorer.hosts.streamlit import server

    generator = None if kind is None else named_code(kind)
    if generator is not None and not isinstance(generator, OwnAlgorithm):
        raise InputError(f"--kind names your own generator here, as FILE.py:FUNCTION; got {kind!r}.")
    document = opening_document()
    if files and files[0].suffix.lower() == ".toml":
        document = teaching.named_lesson(str(files[0])).document(0)
    elif files:
        document = opened(Source(files, {}, reading).load(), FIRST_SETTINGS, files[0].name)
    server.serve(
        document.with_settings(**model, **method),
        serving.host,
        serving.port,
        not serving.no_browser,
        serving.base_path,
        serving.public_url,
        generator,
    )


COMMANDS = (
    explore,
    solving.solve,
    solving.check,
    comparing.compare,
    drawing.figure,
    graphs.graph,
    instances.generate,
    instances.convert,
    sweeping.sweep,
    solving.powers,
    solving.shrink,
    hunting.hunt,
    graphs.inductiveness,
    graphs.inductive,
    teaching.site,
    teaching.publish,
    teaching.mark,
)
for _command in COMMANDS:
    app.command()(_command)


def main(arguments: list[str] | None = None) -> None:
    """Errors go to stderr as one message, with exit status 2."""
    given = sys.argv[1:] if arguments is None else arguments
    # A code page such as cp1252 lacks α, β and many users' ids.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() != "utf-8":
            stream.reconfigure(encoding="utf-8", errors="replace")
    # The matrices are small, and BLAS threads on a busy machine only wait for each other.
    threadpool_limits(1)
    first = given[0] if given else ""
    if first == "--version":
        from importlib.metadata import version

        return print(f"sinrlab {version('sinrlab')}")
    named = first in ("-h", "--help", *(command.__name__ for command in COMMANDS))
    mistyped = first.isalpha() and not Path(first).exists()  # Typer then suggests a command
    try:
        app(given if named or mistyped else ["explore", *given], prog_name="sinrlab")
    except (InputError, MemoryError) as error:
        remark(
            f"sinrlab: {error if isinstance(error, InputError) else 'This needs more memory than there is.'}"
        )
        sys.exit(2)
    except Exception as error:
        if os.environ.get("SINRLAB_DEBUG"):
            raise
        remark(f"sinrlab: internal error ({type(error).__name__}: {error}). SINRLAB_DEBUG=1 shows where.")
        sys.exit(2)
    return None

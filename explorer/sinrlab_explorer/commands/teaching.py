"""Commands for a lecturer."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from sinrlab.errors import InputError
from sinrlab.files.reader import read_bytes
from sinrlab.files.spelling import csv_text
from sinrlab.files.writer import write_atomically
from sinrlab.formatting import listed
from sinrlab_explorer.commands.options import suffix
from sinrlab_explorer.commands.terminal import remark, say, say_table, working
from sinrlab_explorer.lessons import homework
from sinrlab_explorer.lessons.lesson import HOMEWORK_EDITION, Lesson
from sinrlab_explorer.lessons.proofreading import lesson_warnings
from sinrlab_explorer.lessons.reading import built_in, catalogue, read_lesson
from sinrlab_explorer.lessons.seeding import student_key

LessonName = Annotated[str, typer.Argument(metavar="LESSON", help="A lesson file, or a built-in name.")]


def named_lesson(name: str) -> Lesson:
    """Return a built-in lesson, or read a lesson file and print the warnings for its author."""
    path = Path(name)
    if not path.suffix and not path.is_file():
        return built_in(name)
    lesson = read_lesson(path.name, read_bytes(path))
    for warning in lesson_warnings(lesson):
        remark(f"{lesson.name}: {warning}")
    return lesson


def publish(
    lesson: Annotated[str, typer.Argument(metavar="LESSON", help="A lesson file, a built-in name, or all.")],
    output: Annotated[Path, typer.Option("-o", "--output", help="A .html or .pdf file; for all, a folder.")],
    slides: Annotated[bool, typer.Option("--slides", help="A PDF of 16:9 slides, not a handout.")] = False,
    student: Annotated[str, typer.Option(metavar="NAME", help="Whose homework it is.")] = "",
) -> None:
    """Turn a lesson into a web page, a handout or slides, which need no server."""
    if lesson == "all":
        if slides or output.suffix.lower() in (".html", ".pdf"):
            raise InputError("All lessons are published as web pages: give -o a folder, without --slides.")
        return _publish_all(output, student)
    given, form = named_lesson(lesson), suffix(output, ["html", "pdf"], [Path(lesson)])
    if slides and form != "pdf":
        raise InputError("Slides are a PDF: give -o a name that ends in .pdf.")
    if given.homework and not student.strip():
        raise InputError(f"{lesson} is homework, with other links for each student. Add --student NAME.")
    return _publish(given, "page" if form == "html" else "slides" if slides else "handout", output, student)


def site(
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FOLDER", help="Where to write it.")],
    lessons: Annotated[
        list[str] | None,
        typer.Argument(metavar="LESSON", help="Lesson files or names, to come first."),
    ] = None,
    runtime: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Take the downloads from here, with no network."),
    ] = None,
) -> None:
    """Write a site of static files that runs the explorer and the lessons in the visitor's browser."""
    from sinrlab_explorer.hosts.browser.build import build_site

    named = [named_lesson(name) for name in lessons or ()]
    names = [lesson.name for lesson in named]
    if repeated := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"Two lessons are named {repeated}. A lesson's address is the name of its file.")
    with working("Building the site", stoppable=False):
        build_site(output, named, runtime)
    remark(f"Wrote {output}. Put it on any web server, or try it with:")
    remark(f"python -m http.server -b 127.0.0.1 -d {output}")


def _publish(lesson: Lesson, form: str, output: Path, student: str, indexed: bool = False) -> None:
    from sinrlab_explorer.publishing import publish as publishing

    with working(f"Publishing {lesson.name}", stoppable=False):
        made = publishing.publish(lesson, form, student, indexed)
    for warning in made.warnings:
        remark(f"{lesson.name}: {warning}")
    write_atomically(output, made.data)
    remark(f"Wrote {output}")


def _publish_all(folder: Path, student: str) -> None:
    from sinrlab_explorer.publishing.web import INDEX, index_page

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    lessons = []
    for lesson in catalogue().values():
        if lesson.homework and not student.strip():
            remark(f"Left out {lesson.name}: homework needs --student NAME.")
        else:
            _publish(lesson, "page", folder / f"{lesson.name}.html", student, indexed=True)
            lessons.append(lesson)
    write_atomically(folder / INDEX, index_page(lessons).encode())
    remark(f"Wrote {folder / INDEX}")


def mark(
    lesson: LessonName,
    hand_ins: Annotated[list[Path], typer.Argument(help="The students' files, or folders of them.")],
    output: Annotated[Path | None, typer.Option("-o", "--output", help="Write the table as .csv.")] = None,
) -> None:
    """Mark homework: work out every goal again from the scenes that were handed in."""
    given = named_lesson(lesson)
    if not given.homework or not (steps := homework.graded_steps(given)):
        raise InputError(f"{lesson} is not homework: that needs homework = true, and a step with a goal.")
    if output is not None:
        suffix(output, ["csv"], hand_ins)
    files = [file for path in hand_ins for file in _files(path) if file != output]
    with working("Marking", stoppable=False):
        results = {file: _marked(given, file) for file in files}
    marked = {file: marks for file, marks in results.items() if isinstance(marks, homework.Marks)}
    rows: list[list[object]] = []
    for file, marks in results.items():
        if isinstance(marks, InputError):
            rows.append([str(file), "", None, len(steps), *(None for _ in steps), str(marks)])
        else:
            met = [int(one.met) for one in marks.steps.values()]
            remarks = " ".join(_remarks(file, marked))
            rows.append([str(file), marks.student, marks.score, len(steps), *met, remarks])
    header = ["file", "student", "score", "of", *(f"step {at}" for at in steps), "remarks"]
    if output is not None:
        write_atomically(output, csv_text(header, rows).encode("utf-8-sig", errors="replace"))
        return remark(f"Wrote {output}")
    cells = [["" if cell is None else str(cell) for cell in row] for row in rows]
    say_table(header[:-1], [row[:-1] for row in cells])
    for row in cells:
        if row[-1]:
            say(f"{row[0]}: {row[-1]}")
    return None


def _files(path: Path) -> list[Path]:
    """Return the file, or the files in the folder and below it."""
    if not path.exists():
        raise InputError(f"There is no file or folder {path}.")
    if not path.is_dir():
        return [path]
    files = sorted(file for file in path.rglob("*") if file.is_file() and not file.name.startswith("."))
    if not files:
        raise InputError(f"The folder {path} has no files to mark.")
    return files


def _marked(lesson: Lesson, file: Path) -> homework.Marks | InputError:
    try:
        return homework.mark(lesson, read_bytes(file))
    except InputError as error:
        return error


def _remarks(file: Path, marked: dict[Path, homework.Marks]) -> Iterator[str]:
    """Yield what the marker should know about one hand-in, among all that could be read."""
    marks, student = marked[file], student_key(marked[file].student)
    same_student = [other for other in marked if student_key(marked[other].student) == student]
    if same_student[0] != file:
        yield f"The same student as {same_student[0]}."
    if marks.edition != HOMEWORK_EDITION and any(one.edition == HOMEWORK_EDITION for one in marked.values()):
        yield "Made with an earlier sinrlab, and marked against the homework as that set it."
    for number, scene in marks.scenes.items():
        identical = [other for other in marked if marked[other].scenes.get(number) == scene]
        if others := [str(other) for other in identical if other not in same_student]:
            yield f"Step {number}: the same scene as in {listed(others, 3)}."
    for number, judgement in marks.steps.items():
        if not judgement.met:
            yield f"Step {number}: {judgement.reason}."

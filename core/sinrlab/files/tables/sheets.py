"""The option `sheet`, which chooses among a workbook's sheets or among the lists of a JSON file."""

from collections.abc import Sequence

from sinrlab.files.loaded import Ambiguous
from sinrlab.files.source import Source
from sinrlab.formatting import listed, quoted


def chosen_sheets(source: Source, titles: Sequence[str]) -> list[str]:
    """Return the titles that the option names: one, or those of the nodes and of the links, or none."""
    wanted = source.options.sheet
    if wanted is None:
        return []
    known = {str(number): title for number, title in enumerate(titles, 1)}
    known |= {title.casefold(): title for title in titles}
    text = str(wanted).casefold()
    if text in known:
        return [known[text]]
    for comma in (at for at, letter in enumerate(text) if letter == ","):  # a title may have commas too
        nodes, links = text[:comma].strip(), text[comma + 1 :].strip()
        if nodes in known and links in known and known[nodes] != known[links]:
            return [known[nodes], known[links]]
    return []


def sheet_question(source: Source, titles: Sequence[str], noun: str) -> Ambiguous:
    """Return the question which of the titles to read. `noun` is "sheet" or "list"."""
    wanted = source.options.sheet
    cause = f"has several {noun}s" if wanted is None else f"has no {noun} {quoted(wanted)}"
    message = f"{source.name} {cause}. Set the option sheet to one of {listed(list(map(quoted, titles)))}"
    if len(titles) > 1:
        message += ", or to that of the nodes and that of the links, with a comma between them"
    return Ambiguous(message + ".", "sheet", titles)

"""What the views keep from one run of the page to the next. None of it is saved or undone."""

from dataclasses import dataclass, field

from sinrlab.analysis.hunting.find import Find
from sinrlab.errors import InputError
from sinrlab.model.instance import Instance
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.lessons.facts import Values


@dataclass
class TableEditor:
    """Streamlit's editor reports all changes since `base`, and keeps its focus while `number` stays.

    latest: the fingerprint of the links after its last change.
    """

    base: Instance
    latest: str
    number: int


@dataclass
class PageState:
    widgets: dict[str, tuple[str, object]] = field(default_factory=dict)  # the key and value of each
    outside_stage: tuple[object, ...] = ()  # what the menus and the sidebar were drawn from
    layout: object = None  # what Streamlit has drawn of the stage
    switches: bool = False  # the sidebar is wanted while presenting
    undrawable: tuple[Document, str] | None = None  # one that could not be drawn, and why
    compared_pair: list[str] = field(default_factory=list)
    hunted: str = ""  # the trouble that the last hunt looked for
    find: tuple[Instance, Find] | None = None  # its find, and the drawing that it became
    table_editor: TableEditor | None = None
    upload_ids: list[str] = field(default_factory=list)  # the files that the Open dialog has read
    nodes: dict[str, list[float]] = field(
        default_factory=dict
    )  # the positions of an opened file's named nodes
    facts: dict[str, tuple[object, Values]] = field(default_factory=dict)  # with what they were found from
    draft_step: int = 0  # in the dialog that writes a lesson
    draft_changed: bool = False
    draft_error: str = ""
    draft_refused: dict[str, object] = field(default_factory=dict)  # what was typed but could not be saved
    open_error: InputError | None = None
    autosave_tokens: dict[str, tuple[Instance, str]] = field(default_factory=dict)

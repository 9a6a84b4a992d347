"""Make a seeded instance."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from sinrlab.errors import InputError
from sinrlab.files.loaded import Loaded
from sinrlab.generators import GENERATORS, generate
from sinrlab.generators.catalogue import OPTION_LABELS
from sinrlab.model.description import describe_model
from sinrlab.model.settings import Settings
from sinrlab_explorer.document.document import MAX_COPIES
from sinrlab_explorer.engine.edits.opening import open_scene
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.panels import inputs
from sinrlab_explorer.engine.panels.html import Html, button, button_row, muted, tag
from sinrlab_explorer.engine.session import Notice, Session


def _form(session: Session) -> inputs.Form:
    """Each kind has a size and options of its own."""
    defaults: dict[str, Any] = {"kind": "uniform", "seed": 0, "its settings": True}
    for kind, generator in GENERATORS.items():
        defaults[f"size of {kind}"] = generator.usual_size
        for name, usual in generator.options.items():
            defaults[f"{name} of {kind}"] = "" if usual is None else f"{usual:g}"
    return inputs.Form(session, "generate", defaults)


@cache
def _own_settings(kind: str) -> dict[str, Any]:
    """Return the settings that a kind of instance is made for, with α and β, or none if any will do."""
    made_for, usual = vars(generate(kind, 0).settings), vars(Settings())
    own = {name: value for name, value in made_for.items() if value != usual[name]}
    return own and {"alpha": made_for["alpha"], "beta": made_for["beta"]} | own


def _users_settings(session: Session) -> Settings:
    """Return the settings on screen, without what the last generated instance brought and the user left."""
    settings = session.document.settings
    if session.before_construction is None:
        return settings
    before, brought, opening = session.before_construction
    if opening != session.document.opening:
        return settings
    untouched = {
        name: value
        for name, value in vars(before).items()
        if getattr(settings, name) == getattr(brought, name)
    }
    try:
        return settings.updated(**untouched)
    except InputError:  # such as the sum rate, chosen since, without the noise that the instance brought
        return settings


def body(session: Session) -> Iterator[Html | None]:
    form = _form(session)
    kind = form.choice("kind", GENERATORS)
    generator = GENERATORS[kind]
    options = (
        form.text_box(OPTION_LABELS[name], f"{name} of {kind}", placeholder="automatic")
        for name in generator.options
    )
    seed = form.text_box("Seed", "seed") if generator.seeded else None
    own_settings = None
    if own := _own_settings(kind):
        model = describe_model(Settings(**own))
        own_settings = tag(
            "div",
            form.checkbox(f"Use the settings that it is made for: {model}", "its settings"),
            muted("Yours come back when you generate the next instance."),
        )
    yield tag(
        "form",
        form.segments("Kind", "kind", inputs.as_options(GENERATORS)),
        tag("p", generator.summary),
        inputs.row(form.text_box("Links", f"size of {kind}"), seed, *options),
        own_settings,
        button_row(button({"op": "generate"}, "Generate", style="sl-button sl-primary", type="submit")),
    )


def _generate(session: Session, edit: Edit) -> None:
    form = _form(session)
    kind = form.choice("kind", GENERATORS)
    generator = GENERATORS[kind]
    size = form.whole_number(f"size of {kind}", "The number of links", 0, MAX_COPIES)
    seed = form.whole_number("seed", "The seed", 0, 2**32 - 1) if generator.seeded else 0
    typed = {name: form[f"{name} of {kind}"] for name in generator.options}
    links = generate(kind, size, seed=seed, **{name: text for name, text in typed.items() if text.strip()})
    users = _users_settings(session)
    settings = users.updated(**_own_settings(kind)) if form["its settings"] else users
    open_scene(session, Loaded(links.replace(settings=Settings())), current=settings)
    session.autosave.keep(session.document)
    session.before_construction = users, session.document.settings, session.document.opening
    session.dialog = None
    if settings != users:
        session.notice = Notice(
            f"This instance is made for {describe_model(settings)}, so those settings apply now."
        )


EDITS: dict[str, Callable[[Session, Edit], object]] = {"generate": _generate}

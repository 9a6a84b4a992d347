"""Edits that come from switches: the settings, the metric, the layers and the view."""

import dataclasses
import math
from collections.abc import Callable
from typing import Any

from sinrlab.analysis.embedding import with_metric
from sinrlab.formatting import shown_db
from sinrlab.model.powers import power_name
from sinrlab.model.radio_presets import preset_changes
from sinrlab.model.settings import DECLARATIONS
from sinrlab.user_code import OwnAlgorithm, latest
from sinrlab_explorer.document.powers import with_powers_of, with_powers_shown
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.session import Notice, Session

_USUAL_MAX_POWER = "20 dBm"


def configure(session: Session, changes: dict[str, Any]) -> None:
    """Change settings, and say so if that had to change others."""
    own = session.own_algorithm
    if own is not None and changes.get("algorithm") == str(own):
        changes = changes | {"algorithm": own}
    if changes.get("power") == "given" and session.document.instance.power_db is None:
        document = with_powers_of(session.document, session.solve().result)
        changes = {name: value for name, value in changes.items() if name != "power"}
    else:
        document = session.document
    had_no_noise = not session.document.settings.noise and "noise" not in changes
    session.change(with_powers_shown(session.document, document.with_settings(**changes)))
    settings = session.document.settings
    if had_no_noise and settings.noise:
        noise, power = (shown_db(10 * math.log10(one or 1)) for one in (settings.noise, settings.max_power))
        session.notice = Notice(
            f"The sum rate needs noise, so it is now {noise}m, with a largest power of {power}m "
            f"and {power_name(settings.power)}. Change it under Radio and noise."
        )


def _set_one(session: Session, edit: Edit) -> None:
    """A control sends the name of its setting, and what was typed or chosen."""
    changes = {edit["name"]: edit["value"]}
    if edit["name"] == "noise":  # noise needs a largest power, which has no meaning without it
        noisy = DECLARATIONS["noise"].parse(edit["value"]) > 0
        changes["max_power"] = (session.document.settings.max_power or _USUAL_MAX_POWER) if noisy else None
    configure(session, changes)


def _choose_radio(session: Session, edit: Edit) -> None:
    configure(session, preset_changes(session.document.settings, edit["value"]))


def _choose_metric(session: Session, edit: Edit) -> None:
    before = session.document.instance
    session.change(session.document.with_links(with_metric(session.document.instance, edit["value"])))
    after = session.document.instance.metric
    loses_coordinates = any(ends[:, after.axes :].any() for ends in (before.senders, before.receivers))
    if before.metric.table is not None or (after.table is None and loses_coordinates):
        session.notice = Notice("The links had to move to fit this metric. Undo puts them back.")


def _toggle_layer(session: Session, edit: Edit) -> None:
    """A checkbox sends its new `value`, and a button does not."""
    name, layers = edit["name"], set(session.document.view.layers)
    session.view(layers=list(layers | {name} if edit.get("value", name not in layers) else layers - {name}))


def _toggle_sidebar(session: Session, edit: Edit) -> None:
    session.sidebar_while_presenting = not session.sidebar_while_presenting


def own_algorithm_was_saved(session: Session) -> bool:
    """Return whether the file of the user's algorithm has changed since it was last read."""
    return session.own_algorithm is not None and latest(session.own_algorithm) != session.own_algorithm


def follow_own_algorithm(session: Session) -> None:
    """Take up the user's algorithm as it was last saved, and show which links that moves."""
    if session.own_algorithm is None:
        return
    before, session.own_algorithm = session.own_algorithm, latest(session.own_algorithm)
    own, document = session.own_algorithm, session.document
    if isinstance(document.settings.algorithm, OwnAlgorithm) and document.settings.algorithm != own:
        instance = document.instance.replace(settings=document.settings.updated(algorithm=own))
        document = dataclasses.replace(document, instance=instance)
        if before != own and session.answers and document.view.schedule is None:
            slots = [slot.links for slot in session.answers[-1][1].slots]
            document = document.viewed(baseline=slots, baseline_name="the last version")
        session.history.current = document


EDITS: dict[str, Callable[[Session, Edit], object]] = {
    "settings": lambda session, edit: configure(session, dict(edit["to"])),
    "setting": _set_one,
    "radio": _choose_radio,
    "metric": _choose_metric,
    "layer": _toggle_layer,
    "view": lambda session, edit: session.view(**edit["to"]),
    "sidebar": _toggle_sidebar,
    "stop": lambda session, edit: session.jobs.stop(edit["purpose"]),
    "dismiss": lambda session, edit: setattr(session, "notice", None),
}

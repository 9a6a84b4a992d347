"""Edits of the links' own powers, and of the noise that the iteration needs."""

import math
from collections.abc import Callable

from sinrlab.formatting import shown_db
from sinrlab_explorer.document import powers
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.session import Notice, Session


def _turn(session: Session, edit: Edit) -> None:
    result = session.solve().result
    turned = powers.turned(session.document, result, edit["value"], edit.get("link"))
    # A preview leaves the layers alone, since a longer legend would shrink the canvas during the drag.
    session.change(powers.with_powers_shown(session.document, turned))


def _give_powers(session: Session, edit: Edit) -> None:
    result = session.solve().result
    given = powers.with_powers_of(session.document, result)
    session.change(powers.with_powers_shown(session.document, given))


def _add_noise(session: Session, edit: Edit) -> None:
    session.change(powers.with_noise(session.document))
    settings = session.document.settings
    noise, power = (shown_db(10 * math.log10(one or 1)) for one in (settings.noise, settings.max_power))
    session.notice = Notice(
        f"The noise is now {noise}m, and the largest power {power}m. Change them under Radio and noise."
    )


EDITS: dict[str, Callable[[Session, Edit], object]] = {
    "turn": _turn,
    "give_powers": _give_powers,
    "add_noise": _add_noise,
}

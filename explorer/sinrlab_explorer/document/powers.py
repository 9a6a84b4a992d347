"""Changes to a document that give its links powers of their own."""

import dataclasses
import math

import numpy as np

from sinrlab.analysis.explain import row_powers
from sinrlab.errors import InputError
from sinrlab.model.propagation import propagation_for
from sinrlab.model.units import DB_PER_LG, quantity
from sinrlab.solving.checking import check
from sinrlab.solving.result import Result
from sinrlab_explorer.document.document import Document

_USUAL_MAX_POWER_DB = 20.0
_HEADROOM_DB = 40.0  # added noise leaves the weakest link this far above β, alone at the largest power


def with_powers_of(document: Document, result: Result) -> Document:
    """Switch to the power "given", and give each link the power that it has in the result on screen."""
    if result.instance.ids != document.instance.ids:
        raise InputError("The powers of these links are not known yet.")
    power_db = row_powers(result) * DB_PER_LG
    if result.network.given and result.instance.power_db is not None:
        power_db = result.instance.power_db  # these are free of rounding errors
    elif not result.network.control:
        power_db = power_db.round(1)  # control leaves no room for that, since its SINRs can be β exactly
    instance = document.instance.replace(power_db=power_db, settings=document.settings.updated(power="given"))
    return dataclasses.replace(document, instance=instance)


def with_powers_shown(before: Document, after: Document) -> Document:
    """Return the document after an edit, with the power layer on if the edit has switched to "given"."""
    if after.settings.power == "given" and before.settings.power != "given":
        return after.viewed(layers=[*after.view.layers, "power"])
    return after


def turned(document: Document, result: Result, value: object, link: str | None = None) -> Document:
    """Give the selected links, or else one `link`, this power in dB. The others keep those of the result.

    The slots are held as they are too. An algorithm would move a drowned link away at once, and so hide
    what the change has done.
    """
    level = quantity(value, "The power")
    document = with_powers_of(document, result)
    if document.view.schedule is None and result.slots:
        document = document.viewed(schedule=[slot.links for slot in result.slots], step=None)
        if result.network.control and (document.instance.demands > 1).any():  # each copy has its own power
            document = document.viewed(power_db=result.powers_to_save())
    instance, selection = document.instance, set(document.view.selection if link is None else [link])
    power_db = np.where([name in selection for name in instance.ids], level, np.asarray(instance.power_db))
    return document.with_links(instance.replace(power_db=power_db))


def with_brought_powers(document: Document) -> Document:
    """Move the powers that a supplied schedule brings to the links, so that they can be seen and edited.

    They stay with the schedule too if one power for each link cannot describe them.
    """
    view = document.view
    if view.schedule is None or view.power_db is None or document.settings.power == "control":
        return document
    result = check(document.instance, view.schedule, view.power_db)
    instance = result.instance.replace(settings=result.settings)
    view = view if result.powers_vary else view.updated(power_db=None)
    return dataclasses.replace(document, instance=instance, view=view)


def with_noise(document: Document) -> Document:
    """Add noise that is faint enough for every link to be heard alone, and a largest power if it has none."""
    instance, settings = document.instance, document.settings
    largest = weakest = 10 * math.log10(settings.max_power) if settings.max_power else _USUAL_MAX_POWER_DB
    if settings.power == "given" and instance.power_db is not None and len(instance):
        largest = max(largest, math.ceil(instance.power_db.max()))
        weakest = min(weakest, float(instance.power_db.min()) + _HEADROOM_DB / 2)
    gain_db = float(propagation_for(instance, settings).lg_own_gain.min(initial=0)) * DB_PER_LG
    noise = math.floor(weakest + gain_db - 10 * math.log10(settings.beta) - _HEADROOM_DB)
    return document.with_settings(noise=f"{noise} dBm", max_power=f"{largest} dBm")

"""The controls of real radios and of noise, with a few presets."""

import math
from typing import Any

import streamlit as st

from sinrlab.model.settings import PAPERS_RADIO, PATH_LOSSES, Settings
from sinrlab.model.units import shown_hertz
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.widgets import bound, for_setting

_QUIET = PAPERS_RADIO | {"noise": 0, "max_power": None}
PRESETS: dict[str, dict[str, Any]] = {
    "the paper’s model": _QUIET,
    "Wi-Fi indoors": _QUIET
    | {"alpha": 3.5, "frequency": "2.4GHz", "shadowing": 6, "one_radio": True}
    | {"noise": "-95dBm", "max_power": "20dBm"},
    "device to device": _QUIET | {"path_loss": "itu-1411", "noise": "-102.01dBm", "max_power": "40dBm"},
    "rooftop dishes": _QUIET
    | {"alpha": 2, "frequency": "5.5GHz", "beamwidth": 20, "side_lobe": "-25dB"}
    | {"noise": "-92dBm", "max_power": "50dBm"},
}
_OWN = "your own"
_USUAL_MAX_POWER = "20 dBm"
_POWER_UNITS = "In dBm, dBW, mW or W. A plain number is milliwatts."


def radio(session: Session) -> None:
    """Each control appears only where it has an effect."""
    instance = session.document.instance
    if instance.gains is None:
        _preset(session)
    _noise(session)
    if instance.gains is None:
        _path_loss(session)
        shadowing(session)
        _antennas(session)
    if session.document.settings.objective.thresholded:
        margin(session)
    if instance.nodes is not None or session.document.settings.one_radio:
        explanation = "Links that share a node never share a slot."
        for_setting(session, st.toggle, "One radio a node", "one_radio", help=explanation)


def _preset(session: Session) -> None:
    settings = session.document.settings
    # The sum rate needs noise, which the paper's model lacks.
    able = {
        name: radio for name, radio in PRESETS.items() if radio["noise"] or settings.objective.thresholded
    }
    current = next((name for name, radio in able.items() if settings.updated(**radio) == settings), _OWN)
    bound(
        session,
        st.selectbox,
        "Radio",
        "radio",
        current,
        lambda name: session.configure(**PRESETS.get(name, {})),
        options=list(dict.fromkeys([*able, current])),
        help="With any but the paper’s model, lengths are metres and the paper guarantees nothing.",
    )


def _optional(session: Session, label: str, name: str, shown: str, **options: Any) -> None:
    """A box that, left empty, gives the setting its default."""

    def apply(text: str) -> None:
        session.configure(**{name: text.strip() or getattr(Settings, name)})

    bound(session, st.text_input, label, name, shown, apply, **options)


def _in_db(ratio: float | None, unit: str = "dB") -> str:
    return f"{10 * math.log10(ratio):.6g} {unit}" if ratio else ""


def _noise(session: Session) -> None:
    settings = session.document.settings

    def set_noise(text: str) -> None:
        old = session.document.settings
        new = old.updated(noise=text.strip() or 0, max_power=old.max_power or _USUAL_MAX_POWER)
        session.configure(noise=new.noise, max_power=new.max_power if new.noise else None)

    left, right = st.columns(2)
    with left:
        options = {"placeholder": "none", "help": f"Such as -90 dBm. {_POWER_UNITS}"}
        bound(
            session, st.text_input, "N · noise", "noise", _in_db(settings.noise, "dBm"), set_noise, **options
        )
    with right:
        largest = _in_db(settings.max_power, "dBm") or _USUAL_MAX_POWER
        for_setting(
            session, st.text_input, "Largest power", "max_power", largest, disabled=not settings.noise
        )


def _path_loss(session: Session) -> None:
    settings = session.document.settings
    for_setting(session, st.segmented_control, "Path loss", "path_loss", options=PATH_LOSSES, required=True)
    itu = settings.path_loss != Settings.path_loss
    left, right = st.columns(2)
    with left:
        frequency = shown_hertz(settings.frequency) if settings.frequency else ""
        _optional(session, "Frequency", "frequency", frequency, placeholder="2.4 GHz" if itu else "none")
    if itu:
        with right:
            _optional(session, "Height (m)", "height", f"{settings.height:g}")


def shadowing(session: Session) -> None:
    explanation = (
        "A random loss or gain for each pair of ends, from walls and the like: its standard deviation."
    )
    options = {"min_value": 0.0, "max_value": 40.0, "step": 2.0, "format": "%g", "help": explanation}
    for_setting(session, st.number_input, "Shadowing (dB)", "shadowing", **options)
    if session.document.settings.shadowing:
        for_setting(session, st.number_input, "Seed of the shadowing", "channel_seed", step=1)


def _antennas(session: Session) -> None:
    settings = session.document.settings
    left, right = st.columns(2)
    with left:
        beam = "" if settings.beamwidth is None else f"{settings.beamwidth:g}°"
        _optional(session, "Beamwidth", "beamwidth", beam, placeholder="all round")
    if settings.beamwidth is not None:
        with right:
            _optional(session, "Side lobe", "side_lobe", _in_db(settings.side_lobe))


def margin(session: Session) -> None:
    bound(
        session,
        st.number_input,
        "Margin (dB)",
        "margin",
        round(10 * math.log10(session.document.settings.margin), 6),
        lambda db: session.configure(margin=f"{db}dB"),
        min_value=0.0,
        max_value=90.0,
        step=1.0,
        format="%g",
        help="The algorithms aim this far above β.",
    )

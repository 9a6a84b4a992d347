"""A few kinds of real radio, as settings. They are plausible starting points, and not measurements."""

from typing import Any

from sinrlab.errors import InputError
from sinrlab.model.settings import PAPERS_RADIO, Settings

PAPERS_MODEL = "the paper’s model"

RADIO_PRESETS: dict[str, dict[str, Any]] = {
    PAPERS_MODEL: {},
    "Wi-Fi indoors": {
        "alpha": 3.5,
        "frequency": "2.4GHz",
        "shadowing": 6,
        "one_radio": True,
        "noise": "-95dBm",
        "max_power": "20dBm",
    },
    "device to device": {"path_loss": "itu-1411", "noise": "-102.01dBm", "max_power": "40dBm"},
    "rooftop dishes": {
        "alpha": 2,
        "frequency": "5.5GHz",
        "beamwidth": 20,
        "side_lobe": "-25dB",
        "noise": "-92dBm",
        "max_power": "50dBm",
    },
}
"""The settings in which each preset differs from the paper's model."""

_NO_RADIO = PAPERS_RADIO | {"noise": Settings.noise, "max_power": Settings.max_power}


def presets_for(settings: Settings) -> list[str]:
    """Return the names of the presets that can be chosen. The sum rate needs one that has noise."""
    return [
        name
        for name, radio in RADIO_PRESETS.items()
        if "noise" in radio or not settings.objective.needs_noise
    ]


def current_preset(settings: Settings) -> str | None:
    """Return the name of the preset that the settings match, or None if they match none."""
    for name in presets_for(settings):
        if settings.updated(**_NO_RADIO | RADIO_PRESETS[name]) == settings:
            return name
    return None


def preset_changes(settings: Settings, name: str) -> dict[str, Any]:
    """Return the changes that replace the radio in the settings by a preset.

    Nothing of the old radio is left. If the new one has no α of its own, α returns to its default,
    unless it was chosen under the paper's model and so belongs to no radio.

    >>> indoors = Settings().updated(**preset_changes(Settings(), "Wi-Fi indoors"))
    >>> indoors.alpha, indoors.updated(**preset_changes(indoors, PAPERS_MODEL)).alpha
    (3.5, 3.0)
    """
    if name not in RADIO_PRESETS:
        raise InputError(f"Unknown radio {name[:80]!r}. Choose one of: {', '.join(RADIO_PRESETS)}.")
    alpha = settings.alpha if current_preset(settings) == PAPERS_MODEL else Settings.alpha
    return {"alpha": alpha} | _NO_RADIO | RADIO_PRESETS[name]

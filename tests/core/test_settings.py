"""The declarations of the settings, and what is derived from them."""

import itertools

import numpy as np
import pytest

from sinrlab import InputError, Instance, Settings, read
from sinrlab.model.description import describe_model
from sinrlab.model.propagation import propagation_for
from sinrlab.model.radio_presets import (
    PAPERS_MODEL,
    RADIO_PRESETS,
    current_preset,
    preset_changes,
    presets_for,
)
from sinrlab.model.settings import DECLARATIONS, MODEL_SETTINGS, PAPERS_RADIO
from sinrlab.solving.registry import algorithm

NOISY = {"noise": "-90 dBm", "max_power": "20 dBm"}
UNUSUAL = {
    "alpha": 2.718281828,
    "beta": "7 dB",
    "power": 0.3,
    "bidirectional": True,
    "noise": "-93.5 dBm",
    "max_power": 123.456789,
    "problem": "weighted",
    "algorithm": "search",
    "separation": 2.5,
    "graph_exponent": 0.25,
    "time_limit": 0.25,
    "seed": 7,
    "delta": 64,
    "epsilon": 0.5,
    "path_loss": "itu-1411",
    "frequency": "915.123456 MHz",
    "height": 4,
    "shadowing": "8 dB",
    "channel_seed": 3,
    "beamwidth": "30°",
    "side_lobe": "-13 dB",
    "direct_gain": "2.5 dB",
    "one_radio": True,
    "margin": "6 dB",
    "gap": 3,
}


@pytest.mark.parametrize("settings", [Settings(), Settings(**UNUSUAL)])
def test_the_text_of_every_setting_reads_back_exactly(settings):
    assert set(UNUSUAL) == set(DECLARATIONS)
    for name, declaration in DECLARATIONS.items():
        assert declaration.parse(declaration.text(getattr(settings, name))) == getattr(settings, name)
    assert Settings(**settings.to_data()) == settings


def test_a_value_is_shown_as_it_would_be_typed():
    settings = Settings(**UNUSUAL)
    shown = {name: DECLARATIONS[name].text(getattr(settings, name)) for name in DECLARATIONS}
    assert (shown["beta"], shown["noise"], shown["margin"]) == ("7 dB", "-93.5 dBm", "6 dB")
    assert DECLARATIONS["noise"].text(0.0) == DECLARATIONS["beamwidth"].text(None) == ""


@pytest.mark.parametrize("name", DECLARATIONS)
def test_changes_gains_is_true_of_exactly_the_settings_that_change_them(name):
    links = Instance([(0, 0), (300, 0), (40, 500)], [(300, 0), (600, 90), (0, 900)])
    before = Settings(
        **NOISY, shadowing=2, beamwidth=200, path_loss="itu-1411" if name == "height" else "power-law"
    )
    after = before.updated(**{name: UNUSUAL[name]})
    w, v = np.array(list(itertools.permutations(range(3), 2))).T
    models = [propagation_for(links, settings) for settings in (before, after)]
    gains = [(model.lg_gain(w, v).tolist(), model.lg_own_gain.tolist()) for model in models]
    assert (gains[0] != gains[1]) == DECLARATIONS[name].changes_gains


@pytest.mark.parametrize("name", PAPERS_RADIO)
def test_any_radio_setting_that_has_an_effect_leaves_the_papers_model(name):
    model = propagation_for(Instance([(0, 0)], [(1, 0)]), Settings(**{name: UNUSUAL[name]}))
    assert model.power_law == (name in ("height", "side_lobe"))  # these two need another setting


def test_settings_are_saved_in_the_lowest_version_that_holds_them():
    assert Settings(**NOISY, problem="weighted", epsilon=2).format_version == 1
    assert Settings(**NOISY, problem="rate").format_version == Settings(margin=2).format_version == 2
    assert {"margin", "problem", "channel_seed"} <= set(MODEL_SETTINGS) and "seed" not in MODEL_SETTINGS


def test_a_setting_applies_only_where_it_has_an_effect():
    def applies(name, settings, algorithm_name="first-fit"):
        return DECLARATIONS[name].applies(settings, None, algorithm(algorithm_name))

    itu = Settings(path_loss="itu-1411")
    assert applies("height", itu) and not applies("height", Settings())
    assert applies("alpha", itu, "h") and not applies("alpha", itu)
    assert applies("time_limit", itu, "exact") and not applies("time_limit", itu)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, "α = 3, β = 27"),
        ({"height": 9, "side_lobe": 0.5, "channel_seed": 4, "gap": 2, "seed": 1}, "α = 3, β = 27"),
        ({"beta": "3 dB", "margin": "6 dB", "power": "mean"}, "α = 3, β = 3 dB, mean power, margin 6 dB"),
        (
            {"alpha": 2, "path_loss": "itu-1411"},
            "β = 27, ITU-R P.1411 path loss, 2.4 GHz, antennas 1.5 m high",
        ),
        (
            {"frequency": "5GHz", "shadowing": 8, "one_radio": True, "beamwidth": 30},
            "α = 3, β = 27, 5 GHz, 8 dB of shadowing, 30° beams, side lobe −20 dB, one radio a node",
        ),
        (NOISY | {"problem": "rate"}, "α = 3, noise −90 dBm, largest power 20 dBm, gap Γ = 1"),
    ],
)
def test_the_description_states_what_has_an_effect_and_nothing_else(settings, words):
    assert describe_model(Settings(**settings)) == words


def test_given_gains_have_no_alpha_unless_the_power_needs_it():
    links = read(np.array([[1e-3, 1e-6], [1e-6, 1e-3]]), gains="tx-rx", gain_unit="power")
    assert describe_model(Settings(shadowing=8), links) == "given gains, β = 27"
    assert describe_model(Settings(power="psi"), links) == "given gains, β = 27, psi power for α = 3"


def choose(settings, name):
    return settings.updated(**preset_changes(settings, name))


@pytest.mark.parametrize(("first", "second"), list(itertools.permutations(RADIO_PRESETS, 2)))
def test_a_preset_leaves_nothing_of_the_one_before(first, second):
    start = Settings(beta=5)
    assert choose(choose(start, first), second) == choose(start, second)
    assert current_preset(choose(start, second)) == second


def test_an_edited_preset_is_cleared_too_and_the_papers_model_keeps_any_alpha():
    edited = choose(Settings(), "rooftop dishes").updated(beamwidth=5)
    assert current_preset(edited) is None and choose(edited, PAPERS_MODEL) == Settings()
    assert choose(Settings(alpha=4), PAPERS_MODEL).alpha == 4
    assert PAPERS_MODEL not in presets_for(Settings(**NOISY, problem="rate"))
    with pytest.raises(InputError, match="Unknown radio"):
        preset_changes(Settings(), "5G")

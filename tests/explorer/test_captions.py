"""A caption states the whole model, and nothing that had no effect."""

from concurrent.futures import ThreadPoolExecutor

import sinrlab
from scenes import drawn
from sinrlab_explorer.figures import tables
from sinrlab_explorer.figures.renderers.to_html import text_html
from sinrlab_explorer.figures.scene import Formula

LINKS = sinrlab.generate("uniform", 4, seed=1)
ITU = "ITU-R P.1411 path loss, 2.4 GHz, antennas 1.5 m high"


def swept(vary, values, algorithms, **options):
    return sinrlab.sweep(vary, values, algorithms, seeds=1, executor=ThreadPoolExecutor(1), **options)


def caption(subject):
    return drawn(subject)[0].caption


def test_a_sweep_under_another_path_loss_has_no_alpha():
    radio = {"path_loss": "itu-1411", "alpha": 2, "shadowing": 8, "one_radio": True}
    assert caption(swept("n", [2, 3], "first-fit", **radio)) == (
        f"Instances: uniform; β = 27, mean power, {ITU}, 8 dB of shadowing, one radio a node."
    )


def test_alpha_is_stated_for_an_algorithm_whose_rule_has_it():
    result = sinrlab.solve(LINKS, algorithm="h", separation=4, path_loss="itu-1411")
    assert caption(result).startswith(f"Algorithm h, z = 4, h tuned for α = 3; β = 27, mean power, {ITU}:")


def test_a_sweep_says_which_algorithm_had_which_power():
    done = swept("beta", [2], ["udg", "h", "first-fit"], n=3, options={"delta": 8})
    assert caption(done) == (
        "Instances: uniform, n = 3, Δ = 8; α = 3; uniform power for udg, mean power for h and first-fit; "
        "proven z."
    )
    assert [record["power"] for record in tables.sweep_records(done)] == ["uniform", "mean", "mean"]
    assert caption(swept("gamma", [0], "first-fit")) == "Instances: uniform, n = 40; α = 3, β = 27."


def test_a_sweep_says_which_runs_it_left_out():
    done = swept("alpha", [1, 2, 3], "approx-log-n", n=2)
    assert "Left out: 2 runs of approx-log-n, at α = 1, 2." in drawn(done)[0].notes


def test_a_comparison_and_its_table_state_the_same_model():
    entries = sinrlab.compare(
        LINKS, ["first-fit", "exact"], "mean", frequency="5GHz", margin="6dB", time_limit=2
    )
    assert caption(entries) == "n = 4, α = 3, β = 27, 5 GHz, margin 6 dB; up to 2 s a run for exact."
    assert "% n = 4, alpha = 3, beta = 27, 5 GHz, margin 6 dB;" in tables.comparison_latex(entries)


def test_a_stack_under_the_power_law_has_its_alpha():
    contenders = sinrlab.compare([LINKS], "fplinq", problem="rate", noise="-90dBm", max_power=1, alpha=4)
    assert caption(contenders) == "Means over 1 layout; α = 4, noise −90 dBm, largest power 0 dBm, gap Γ = 1."


def test_an_underscore_in_the_name_of_a_users_function_is_no_subscript():
    assert text_html(Formula("my_algo.py:first_fit on U_z")) == "my_algo.py:first_fit on U<sub>z</sub>"

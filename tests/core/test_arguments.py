"""An argument of the wrong type does the natural thing, or raises InputError."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest

import sinrlab
from sinrlab import InputError

LINKS = sinrlab.generate("uniform", 3)
ODD = [None, True, 1, -1, 0.5, "x", b"x", np.int64(2), np.float32(1), np.array(1), np.array([1, 2])]
ODD += [[], [None], [[1]], [[[1]]], {"seed": 1}, {1: 2}, object()]
SWEEP = {"algorithms": "h", "kind": "uniform", "n": 2, "options": {}, "seeds": 1}
SWEEP |= {"executor": ThreadPoolExecutor(1), "journal": None, "known": None, "progress": None, "stop": None}
CALLS = {
    "check": ([LINKS, [LINKS.ids]], {"power_db": [[0, 0, 0]], "beta": 2}),
    "examine": ([LINKS, LINKS.ids], {"power": "mean"}),
    "compare": ([LINKS], {"algorithms": "h", "powers": "mean", "progress": None, "stop": None}),
    "graph": ([LINKS, "h"], {"separation": 2}),
    "inductiveness": ([LINKS, "h"], {"alpha": 3}),
    "shrink": ([LINKS, "failing"], {"slots": [LINKS.ids], "stop": None, "beta": 1e9}),
    "sweep": (["beta", [2]], SWEEP),
    "generate": (["uniform", 2], {"seed": 0, "side": 9}),
    "solve_inductive": (
        [nx.path_graph(2), [0, 1]],
        {"problem": "weighted", "holds": None, "weights": {0: 1, 1: 2}},
    ),
}


@pytest.mark.parametrize("name", CALLS)
def test_no_argument_raises_anything_but_input_error(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # "x" is a good name for a journal
    function, (positional, keywords) = getattr(sinrlab, name), CALLS[name]
    assert function(*positional, **keywords) is not None
    for odd in ODD:
        for at in range(len(positional)):
            with suppress(InputError):
                function(*positional[:at], odd, *positional[at + 1 :], **keywords)
        for key in keywords:
            if key in ("executor", "algorithms") and (odd is None or repr(odd) == "[]"):
                continue  # the defaults, which are slow
            with suppress(InputError):
                function(*positional, **keywords | {key: odd})


@pytest.mark.parametrize("power", [1, np.int64(1), np.float32(1), "linear", np.array([1.0])])
def test_a_lone_power_is_a_list_of_one(power):
    entries = sinrlab.compare(LINKS, np.array(["h", "udg"]), power)
    assert [(entry.algorithm, entry.power) for entry in entries] == [("h", "linear"), ("udg", "linear")]


def test_a_sweep_takes_lone_values_and_numpy_numbers():
    numbers = {
        "n": np.int64(3),
        "seeds": np.int8(2),
        "options": {"side": np.float32(50)},
        "seed": np.int64(7),
    }
    done = sinrlab.sweep("beta", "10 dB", "h", executor=SWEEP["executor"], **numbers)
    assert [(run.x, run.algorithm, run.seed) for run in done.runs] == [(10, "h", 7), (10, "h", 8)]

"""The verdict's bound while the loops are being compiled, and afterwards."""

import dataclasses

import pytest

from sinrlab import Instance, solve
from sinrlab_explorer.state import starting
from sinrlab_explorer.state.pools import BRIEF
from sinrlab_explorer.state.solver import Solver


@pytest.mark.parametrize("stopped", [False, True])
def test_an_interpreted_search_is_repeated_by_compiled_loops_only_if_it_ran_out_of_time(monkeypatch, stopped):
    solver, result = Solver(), solve(Instance([(0, 0), (0, 1)], [(4, 0), (4, 1)]))
    monkeypatch.setattr(BRIEF, "submit", lambda task: task)
    monkeypatch.setattr(starting, "interprets", lambda instance: True)
    early = solver.bound_search(result, False)
    early.value = dataclasses.replace(result, stopped=stopped)
    early.finish()
    assert early.interpreted and solver.bound_search(result, False) is early
    monkeypatch.setattr(starting, "interprets", lambda instance: False)
    assert solver.bound_search(result, False).interpreted != stopped

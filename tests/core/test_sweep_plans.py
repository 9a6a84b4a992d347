"""Sweeps under several powers, as ratios, and on a user's own instances."""

import json
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import sinrlab
from oracle import Oracle, links_of
from sinrlab import InputError, Instance, Settings, generate
from sinrlab.user_code import from_file, from_function

POWERS = ["uniform", "linear", "control"]
STACK = """from sinrlab import Instance

def stack(n, seed):
    assert n != {broken}, "no such road"
    return Instance([(0, {gap} * k) for k in range(n)], [(1, {gap} * k) for k in range(n)])
"""


class Counting(ThreadPoolExecutor):
    count = 0

    def submit(self, task):
        self.count += 1
        return super().submit(task)


def swept(values, algorithms="first-fit", **arguments):
    return sinrlab.sweep("n", values, algorithms, **{"executor": Counting(1), "seeds": 1} | arguments)


def crowd(n, seed):
    rng = np.random.default_rng(seed)
    senders = rng.uniform(0, 30, (n, 2))
    return Instance(senders, senders + rng.uniform(-8, 8, (n, 2)), settings=Settings(beta=2))


def alone(links):
    return [[link] for link in links.ids]


def test_ratios_are_to_the_optimum_under_the_same_power():
    done = swept(7, alone, powers=POWERS, kind=crowd, seeds=3, ratio="optimum")
    instances = [links_of(crowd(7, seed)) for seed in range(3)]
    expected = {
        power: np.mean([7 / Oracle(links, beta=2, power=power).fewest_slots() for links in instances])
        for power in POWERS
    }
    assert len(set(expected.values())) > 1 and done.ratio_to == "optimum"
    assert {point.power: point.mean for point in done.table()} == pytest.approx(expected)
    assert (len(done.runs), done.finished, done.planned) == (9, 18, 18)


def test_a_ratio_to_an_unproved_optimum_is_called_one_to_the_bound():
    done = swept(7, alone, kind=crowd, seeds=3, ratio="bound")
    assert done.ratio_to == "bound" and not done.reference_runs
    for (_, seed, _), (bound, proved) in done.references().items():
        assert 1 <= bound <= Oracle(links_of(crowd(7, seed)), beta=2).fewest_slots() and not proved
    hurried = swept(120, kind=crowd, ratio="optimum", time_limit=0)
    assert hurried.ratio_to == "bound" and len(hurried.reference_runs) == 1


def test_runs_are_made_again_only_if_a_ratio_needs_their_bound():
    known, executor = {}, Counting(1)
    for ratio, count in ((None, 1), ("bound", 2), ("optimum", 3), (None, 3)):
        swept(5, kind=crowd, ratio=ratio, known=known, executor=executor)
        assert executor.count == count


def test_a_generator_that_fails_loses_nothing_and_an_edit_reuses_nothing(tmp_path):
    file, executor = tmp_path / "mine.py", Counting(1)

    def run(**code):
        file.write_text(STACK.format(**code))
        return swept([2, 3], kind=from_file(file, "stack"), journal=tmp_path / "runs", executor=executor)

    for count in (2, 3):  # only the failed run is tried again
        done = run(broken=2, gap=0.01)
        assert [(one.x, one.value) for one in done.runs] == [(3, 3)] and executor.count == count
        assert done.refusals[0].reason.startswith("mine.py, line 4, in stack: AssertionError: no such road")
    assert [(one.x, one.value) for one in run(broken=0, gap=100).runs] == [(2, 1), (3, 1)]


def test_a_journal_of_an_earlier_release_is_kept(tmp_path):
    run = {"x": 3.0, "algorithm": "h", "seed": 0, "value": 99, "feasible": True, "seconds": 0.1}
    line, known = json.dumps({"task": "an earlier key", "run": run}) + "\n", {}
    (tmp_path / "runs").write_text(line)
    assert [one.value for one in swept(1, journal=tmp_path / "runs", known=known).runs] == [1]
    assert (tmp_path / "runs").read_text().startswith(line) and known["an earlier key"].value == 99


def hangs(n, seed):
    while True:
        pass


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"kind": hangs, "time_limit": 0}, "in hangs: it was still running after 1 s"),
        ({"kind": lambda n, seed: [n]}, r"returned \[4\]. A generator must return an Instance"),
        ({"kind": lambda n: None}, "TypeError"),
        ({"kind": lambda n, seed: crowd(n, None)}, "different links for the same n and seed"),
        ({"kind": "mine.py:stack"}, "Unknown kind"),  # text never loads code
        ({"kind": "clusters", "clusters": 2.5}, "whole number"),
        ({"radius": 2}, "no option 'radius'"),
        ({"powers": ["mean", "loud"]}, "Unknown power 'loud'"),
        ({"ratio": "best"}, "Unknown ratio"),
        ({"axes": "round"}, "linear or log"),
        ({"powers": POWERS, "labels": ["A", "B"]}, "each of the 3 curves; got 2 labels"),
    ],
)
def test_bad_input_is_refused_before_any_run(arguments, message):
    executor = Counting(1)
    with pytest.raises(InputError, match=message):
        swept(4, executor=executor, **arguments)
    assert executor.count == 0


def test_an_instance_with_another_model_is_left_out_unless_that_is_overridden():
    def drifting(n, seed):
        return crowd(n, seed).replace(settings=Settings(beta=n))

    done = swept([2, 3], kind=drifting)
    assert done.settings.beta == 2 and "another beta" in done.refusals[0].reason
    assert not swept([2, 3], kind=drifting, beta=5).refusals


def test_a_generator_is_sent_to_processes_and_to_dask():
    from distributed import Client

    def local(n, seed):
        return sinrlab.generate("uniform", n, seed=seed, side=60)

    def values(executor):
        return [one.value for one in swept(9, powers=POWERS[:2], kind=local, executor=executor).runs]

    expected = values(Counting(1))
    assert values(None) == expected
    with Client(processes=False, n_workers=1, threads_per_worker=1, dashboard_address=None) as client:
        assert values(client.get_executor()) == expected


def test_a_worker_that_cannot_import_the_generator_says_so(monkeypatch):
    sent = pickle.dumps(from_function(crowd))
    monkeypatch.setitem(sys.modules, crowd.__module__, None)
    with pytest.raises(InputError, match="crowd: A worker cannot import the function"):
        generate(pickle.loads(sent))


def test_clusters_have_their_number_and_radius():
    senders = generate("clusters", 300, side=1e6, clusters=7, radius=1).senders
    assert len({int(np.argmax(np.hypot(*(senders - one).T) < 50)) for one in senders}) == 7
    assert generate("clusters", 4000, clusters=1, radius=25).senders.std(axis=0) == pytest.approx(
        25, rel=0.05
    )
    assert generate("clusters", 30, seed=1).senders[-1].tolist() == [
        77.2589,
        130.0881,
    ]  # as the last release made it

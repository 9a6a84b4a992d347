"""A user's function, wherever a built-in name goes."""

import os
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import sinrlab
from oracle import Oracle, links_of
from sinrlab import InputError, Instance, Settings, solve, user_code
from sinrlab.analysis.journal import result_key
from sinrlab.files import share
from sinrlab.files.formats import native
from sinrlab.files.reader import load

LINKS = sinrlab.generate("uniform", 9, seed=1, side=45).replace(settings=Settings(beta=2, power="mean"))
ORACLE = Oracle(links_of(LINKS), beta=2)
PAIR = Instance([(0, 0), (30, 0)], [(10, 0), (35, 0)], ids="ab", settings=Settings(beta=4, power="uniform"))


def in_input_order(instance, step):
    a, slots = sinrlab.affectance(instance), []
    for v in range(len(instance)):
        for number, slot in enumerate([*slots, []]):
            members = [*slot, v]
            if a[np.ix_(members, members)].sum(axis=0).max() <= 1 / instance.settings.beta:
                slots[number : number + 1] = [members]
                step("It fits.", instance.ids[v], number)
                break
    return [[instance.ids[v] for v in slot] for slot in slots]


def together(instance):
    return [instance.ids]


def test_a_function_gives_a_checked_result():
    expected = []
    for v in range(9):
        home = next((slot for slot in expected if ORACLE.feasible([*slot, v])), None)
        expected.append([v]) if home is None else home.append(v)
    result = solve(LINKS, algorithm=in_input_order)
    assert [slot.rows.tolist() for slot in result.slots] == expected and result.feasible
    assert "in_input_order" in result.summary() and not result.guarantee.feasible
    assert not ORACLE.feasible(range(9)) and not solve(LINKS, algorithm=together).feasible


def test_affectance_is_source_by_victim():
    expected = [[0 if w == v else 1 / ORACLE.sinrs([v, w])[0] for v in range(9)] for w in range(9)]
    assert sinrlab.affectance(LINKS) == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    "answer", [([["a", "b"]], [[0, -3]]), [{"a": 0, "b": -3}], ([("a", "b"), ()], [np.array([0, -3]), []])]
)
def test_powers_come_back_as_given(answer):
    (slot,) = solve(PAIR, algorithm=lambda _: answer).slots
    assert 10 ** (slot.sinr_db[0] / 10) == pytest.approx(8 * 10**0.3)


def test_other_shapes_of_slots():
    for function in (
        lambda links: ({link} for link in links.ids),
        lambda links: np.array([["a"], ["b"]]),
        lambda links: [["a"], [], ["b"]],
        lambda links: solve(links, algorithm="first-fit", beta=100),
    ):
        assert sorted(slot.links for slot in solve(PAIR, algorithm=function).slots) == [("a",), ("b",)]
    assert solve(PAIR, algorithm=lambda _: ["a", "b"], problem="capacity").value == 2
    assert solve(PAIR, algorithm=lambda _: [], problem="capacity").value == 0
    assert solve(PAIR, algorithm=lambda links: solve(links)).feasible


def test_missing_and_repeated_links_are_faults():
    result = solve(PAIR, algorithm=lambda _: [["a"], ["a"]])
    assert result.faults == ("Missing links: b.", "Repeated links: a (2 of 1).") and not result.feasible


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (None, "returned None. It must return the slots as lists of ids"),
        (["a", "b"], "must return the slots as lists"),
        ({"a": 0}, "must return the slots as lists"),
        ([[0, 1]], "ids that no link has: '0', '1'. The ids are a, b"),
        ([{"a": "loud", "b": 0}], "A power in dB must be"),
        (([["a", "b"]], [[0]]), "must line up"),
    ],
)
def test_a_wrong_shape_says_what_is_wanted(answer, words):
    with pytest.raises(InputError, match=words):
        solve(PAIR, algorithm=lambda _: answer)


def test_an_exception_names_the_users_own_line():
    def broken(instance):
        return np.reshape(instance.ids, (5, 5))

    line = broken.__code__.co_firstlineno + 1
    with pytest.raises(
        InputError, match=rf"^test_own_algorithms.py, line {line}, in broken: ValueError"
    ) as caught:
        solve(PAIR, algorithm=broken)
    assert "np.reshape(instance.ids" in str(caught.value) and isinstance(caught.value.__cause__, ValueError)


def test_an_endless_loop_is_ended_on_any_thread():
    def endless(instance):
        while True:
            try:
                sum(range(100))
            except Exception:
                continue

    with ThreadPoolExecutor(1) as pool, pytest.raises(InputError, match=r"in endless: .* after 1 s"):
        pool.submit(solve, PAIR, algorithm=endless, time_limit=1).result()
    with pytest.raises(InputError, match="it was stopped"):
        solve(PAIR, algorithm=endless, stop=lambda: True)


def test_steps_follow_the_source_and_end_at_the_result():
    result = solve(LINKS, algorithm=in_input_order, trace=True)
    trace, final = result.trace, {(v, at) for at, slot in enumerate(result.slots) for v in slot.rows}
    assert len(trace.steps) == 11 and 'step("It fits."' in trace.pseudocode[trace.steps[1].line]
    assert trace.placed(1) == [(0, 0)] and set(trace.placed(9)) == final
    assert sorted(trace.placed(10)) == sorted(final)


def test_compare_sweep_and_shrink_take_functions(tmp_path):
    def search(instance):
        return [[link] for link in instance.ids]

    entries = sinrlab.compare(
        LINKS, [search, "first-fit", lambda x: together(x), lambda x: search(x)], "mean"
    )
    assert [entry.algorithm for entry in entries] == ["search (2)", "first-fit", "lambda", "lambda (2)"]
    assert [entries[at].result.value for at in (0, 2, 3)] == [9, 1, 9]
    journal = tmp_path / "runs.jsonl"
    for extra in (0, 1):  # the same name with other code: the journal's runs must not be reused

        def padded(instance, extra=extra):
            return [[link] for link in instance.ids] + [instance.ids[:1]] * extra

        swept = sinrlab.sweep("n", [3, 5], padded, seeds=1, journal=journal)
        assert [(run.value, run.feasible) for run in swept.runs] == [
            (3 + extra, not extra),
            (5 + extra, not extra),
        ]
    small = sinrlab.shrink(LINKS, algorithm=together).instance
    oracle = Oracle(links_of(small), beta=2)
    rows = range(len(small))
    assert not oracle.feasible(rows) and all(oracle.feasible(set(rows) - {v}) for v in rows)


def test_an_installed_algorithm_runs_by_name_but_never_from_a_file(tmp_path, monkeypatch):
    (info := tmp_path / "theirs-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: theirs\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[sinrlab.algorithms]\nalone = theirs_module:alone\n")
    marker = tmp_path / "ran"
    code = f"open({str(marker)!r}, 'w').close()\ndef alone(x): return [[link] for link in x.ids]\n"
    (tmp_path / "theirs_module.py").write_text(code)
    monkeypatch.syspath_prepend(tmp_path)
    for name in ("alone", f"{tmp_path / 'theirs_module.py'}:alone"[-99:]):
        scene = PAIR.replace(settings=Settings(algorithm=name))
        with pytest.raises(InputError, match="Unknown algorithm"):
            load([("scene.json", native.to_json(scene).encode())])
        with pytest.raises(InputError, match="Unknown algorithm"):
            share.decode(share.encode(scene))
    assert not marker.exists()
    assert solve(PAIR, algorithm="alone").value == 2 and marker.exists()


def test_a_file_is_run_only_where_it_is_called(tmp_path):
    (file := tmp_path / "mine.py").write_text("def f(x):\n    return [x.ids\n")
    own = pickle.loads(pickle.dumps(user_code.from_file(file, "f")))
    with pytest.raises(InputError, match=r"mine.py, line 2: SyntaxError"):
        solve(PAIR, algorithm=own)
    file.write_text("def g(x):\n    return [x.ids]\n")
    with pytest.raises(InputError, match=r"^mine.py has no function f. It has: g"):
        solve(PAIR, algorithm=user_code.latest(own))


def test_a_kept_run_is_keyed_by_the_users_file_and_the_files_that_it_imports(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    (tmp_path / "my_parts").mkdir()
    (tmp_path / "my_parts" / "__init__.py").write_text("from .extra import EXTRA\n")
    (extra := tmp_path / "my_parts" / "extra.py").write_text("EXTRA = 0\n")
    code = "import my_parts\ndef f(x): return [[v] for v in x.ids] + [x.ids[:1]] * my_parts.EXTRA\n"
    (file := tmp_path / "mine.py").write_text(code)
    own, keys, slots = user_code.from_file(file, "f"), set(), []
    assert user_code.latest(own) is own and user_code.latest("h") == "h"
    for edited, text in [(file, code), (extra, "EXTRA = 10\n"), (file, code.replace("EXTRA", "EXTRA * 2"))]:
        edited.write_text(text)
        own = user_code.latest(own)
        keys.add(result_key(Settings(), ["h", own]))
        swept = sinrlab.sweep("n", 3, own, seeds=1, journal=tmp_path / "runs", executor=ThreadPoolExecutor(1))
        slots.append(swept.runs[0].value)
    assert slots == [3, 13, 23] and len(keys) == 3
    assert result_key(Settings(algorithm="exact"), ["h", user_code.from_file(file, "f")]) in keys
    assert result_key(Settings(channel_seed=1), ["h", own]) not in keys


def test_a_pickle_of_an_earlier_release_still_loads():
    # What release 5723dc1 wrote for an algorithm that a package had registered.
    old = (
        b"\x80\x02csinrlab.model.own_algorithm\nOwnAlgorithm\nq"
        b"\x00X\x04\x00\x00\x00mineq\x01\x85q\x02\x81q\x03}q\x04X\x04\x00\x00\x00codeq\x05csinrlab.mode"
        b"l.own_algorithm\nInstalled\nq\x06)\x81q\x07}q\x08(X\x06\x00\x00\x00targ"
        b"etq\tX\x0c\x00\x00\x00theirs:aloneq\nX\x07\x00\x00\x00versionq\x0bX\x03\x00\x00\x001.0"
        b"q\x0cubsb."
    )
    own = pickle.loads(old)
    assert own == "mine" and own.code == user_code.Installed("theirs:alone", "1.0")


def test_a_sweep_goes_on_past_a_run_that_fails_or_is_slow(tmp_path):
    def fragile(instance):
        while len(instance) == 2:
            pass
        return [[link] for link in instance.ids] if len(instance) != 3 else 1 / 0

    options = {"seeds": 1, "time_limit": 1, "executor": ThreadPoolExecutor(1), "journal": tmp_path / "runs"}
    swept = sinrlab.sweep("n", [1, 2, 3, 4], fragile, **options)
    assert [(point.x, point.mean) for point in swept.table()] == [(1, 1), (4, 4)] and swept.finished == 4
    slow, broken = swept.refusals
    assert (slow.x, broken.x) == (2, 3) and "after 1 s" in slow.reason and "ZeroDivision" in broken.reason
    assert len((tmp_path / "runs").read_text().splitlines()) == 2  # so a resumed sweep tries those again
    with pytest.raises(InputError, match="ZeroDivisionError"):
        sinrlab.sweep("n", 3, fragile, **options)


def test_a_function_goes_to_a_dask_cluster_and_may_kill_its_worker():
    import dask
    from distributed import Client

    def alone(instance):
        return os._exit(1) if len(instance) == 5 else [[link] for link in instance.ids]

    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with dask.config.set({"distributed.scheduler.allowed-failures": 0}), Client(**options) as client:
        known = {}
        sinrlab.sweep("n", 4, alone, seeds=1, executor=client.get_executor(), known=known)
        swept = sinrlab.sweep("n", [4, 5], alone, seeds=1, executor=client.get_executor(), known=known)
    assert [run.value for run in swept.runs] == [4]
    assert [(refusal.x, "worker died" in refusal.reason) for refusal in swept.refusals] == [(5, True)]

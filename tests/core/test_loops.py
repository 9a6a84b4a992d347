"""The cache of compiled loops, tried on a tiny package, and the same loops run as plain Python."""

import inspect
import os
import shutil
import stat
import subprocess
import sys
import tempfile
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core import caching

from sinrlab import Instance, generate, solve
from sinrlab.checkpoints import watching
from sinrlab.compiling import cache_folder
from sinrlab.compiling.loops import interpreted
from sinrlab.model.arrays import compiled

TINY = {
    "sizes.py": "STEP = 1\nOTHER = 0\n",
    "record.py": "from typing import NamedTuple\nclass Pair(NamedTuple):\n    a: int\n    b: int\n",
    "inner.py": "import sizes\nfrom sinrlab.model.arrays import compiled\n"
    "@compiled\ndef step(x: int) -> int:\n    return x + sizes.STEP\n",
    "outer.py": "from inner import step\nfrom record import Pair\nfrom sinrlab.model.arrays import compiled\n"
    "@compiled\ndef total(pair: Pair) -> int:\n    return step(pair.a)\n",
}
TOTAL = "from outer import *; print(total(Pair(10, 20)), len(total.dispatcher.stats.cache_hits))"


@pytest.fixture
def tiny(tmp_path):
    (tmp_path / "tiny").mkdir()
    for name, text in TINY.items():
        (tmp_path / "tiny" / name).write_text(text)
    return tmp_path / "tiny"


def printed(folder, code):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-B", "-c", code]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


def edit(folder, old, new):
    for path in folder.glob("*.py"):
        path.write_text(path.read_text().replace(old, new))


def test_the_cache_outlives_a_move_and_other_edits_but_no_change_to_the_loops(tiny):
    assert printed(tiny, TOTAL) == ["11", "0"]
    moved = Path(shutil.move(tiny, tiny.with_name("moved")))
    edit(moved, "@compiled", "# a remark\n@compiled")
    assert printed(moved, TOTAL) == ["11", "1"]
    edit(moved, "x + sizes", "x - sizes")
    assert printed(moved, TOTAL) == ["9", "0"]
    edit(moved, "Pair", "Couple")  # the old files name a class that is gone
    edit(moved, "step", "move")
    assert printed(moved, TOTAL.replace("Pair", "Couple")) == ["9", "0"]
    kept = sorted(path.name.partition("-")[0] for path in moved.glob("__pycache__/*.nb[ic]"))
    assert kept == ["inner.move", "inner.move", "outer.total", "outer.total"]


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        ("STEP = 1", "STEP = 2", True),
        ("STEP = 1", "STEP = 1.0", True),
        ("a: int\n    b: int", "b: int\n    a: int", True),
        ("OTHER = 0", "OTHER = 5", False),
    ],
)
def test_the_key_follows_constants_and_named_tuples_in_other_files(tiny, monkeypatch, old, new, changes):
    monkeypatch.syspath_prepend(tiny)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def key():
        found = __import__("outer").total.key()
        for name in TINY:
            del sys.modules[name.removesuffix(".py")]
        return found

    before = key()
    edit(tiny, old, new)
    assert (key() != before) == changes


@pytest.mark.parametrize("home", ["~", "under a file"])
def test_with_nowhere_to_write_the_cache_gets_a_new_private_folder(tmp_path, monkeypatch, home):
    (tmp_path / "file").touch()  # not even root can make a folder in it
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cache_folder, "__file__", str(tmp_path / "file" / "cache_folder.py"))
    monkeypatch.setattr(os.path, "expanduser", lambda path: path if home == "~" else str(tmp_path / "file/x"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(os, "environ", {})
    cache_folder.ensure_cache_folder.__wrapped__()
    folder = Path(os.environ["NUMBA_CACHE_DIR"])
    cache_folder.ensure_cache_folder.__wrapped__()  # as a worker does
    assert set(tmp_path.iterdir()) == {tmp_path / "file", folder}
    assert os.name == "nt" or stat.S_IMODE(folder.stat().st_mode) == 0o700


def test_a_loop_runs_where_no_cache_can_be_written(tiny):
    refusing = "import tempfile\ndef refuse(*a, **k): raise PermissionError\n"
    refusing += "tempfile.TemporaryFile = tempfile.mkdtemp = refuse\n"
    refusing += f"import os; os.environ['XDG_CACHE_HOME'] = {str(tiny)!r}\n"
    assert printed(tiny, refusing + TOTAL) == ["11", "0"]
    assert not list(tiny.rglob("*.nb[ic]"))


def test_an_interpreted_loop_is_not_compiled_and_divides_by_zero_as_a_compiled_one():
    inverse = compiled(lambda values: 1 / values[0])
    with interpreted():
        assert inverse(np.zeros(1)) == np.inf
    assert not inverse.dispatcher.signatures


TOUCHING = Instance([(0, 0), (4, 0), (0, 0), (9, 9)], [(4, 0), (0, 0), (4, 0), (9, 8)], demands=[1, 2, 1, 1])
SPREAD = Instance([(0, 0), (1e-30, 0), (1e30, 0)], [(1e-40, 0), (2e-30, 0), (3e30, 0)])


@pytest.mark.parametrize("links", [generate("uniform", 12, side=40), TOUCHING, SPREAD])
@pytest.mark.parametrize("problem", ["schedule", "weighted"])
@pytest.mark.parametrize(
    "model", [{"power": "mean"}, {"power": "control"}, {"alpha": 3.5, "bidirectional": True}]
)
def test_interpreted_and_compiled_loops_give_the_same_answers(links, problem, model):
    def answers():
        settings = {"problem": problem, "beta": 2, "separation": "fitted", "time_limit": 60} | model
        quick = [solve(links, algorithm=name, **settings) for name in ("h", "udg", "first-fit")]
        best = solve(links, algorithm="exact", **settings)
        slots = [[slot.rows.tolist() for slot in result.slots] for result in quick]
        return slots, [result.feasible for result in (*quick, best)], best.value, best.proof.value

    with interpreted():
        plain = answers()
    assert plain == answers()


def double(x):
    return 2 * x


def test_every_private_name_of_numba_that_we_use_exists():
    dispatcher = numba.njit(double)
    assert isinstance(dispatcher._cache, caching.NullCache)
    assert dispatcher._numba_type_ == numba.typeof(dispatcher)
    cache = caching.FunctionCache(double)
    assert isinstance(cache._cache_file, caching.IndexDataCacheFile) and isinstance(cache.cache_path, str)
    assert callable(cache.save_overload) and callable(numba.config.reload_config)
    parameters = inspect.signature(caching.IndexDataCacheFile).parameters
    assert list(parameters) == ["cache_path", "filename_base", "source_stamp"]
    assert numba.njit(_nrt=False, forceinline=True)(double)(2) == 4  # Numba refuses an unknown option
    assert isinstance(compiled(double).dispatcher._cache, caching.FunctionCache)  # so there was no fallback


@pytest.mark.parametrize("change", ["class removed", "other arguments", "attribute renamed"])
def test_if_numbas_cache_changes_a_loop_is_compiled_without_one(monkeypatch, change):
    if change == "class removed":
        monkeypatch.delattr(caching, "IndexDataCacheFile")
    elif change == "other arguments":
        monkeypatch.setattr(caching.FunctionCache, "__init__", lambda self, function, more: None)
    else:
        monkeypatch.setattr(caching.FunctionCache, "__init__", lambda self, function: None)
    loop = compiled(double)
    assert loop(21) == 42
    assert loop.dispatcher.signatures and isinstance(loop.dispatcher._cache, caching.NullCache)


@pytest.mark.parametrize("name", ["udg", "h"])
@pytest.mark.parametrize("problem", ["schedule", "capacity", "weighted"])
def test_the_shortcuts_without_a_compiler_give_the_same_slots_and_story(name, problem):
    links = generate("scales", 60, seed=3, side=4000, delta=4096)
    settings = {"algorithm": name, "problem": problem, "separation": "fitted", "beta": 1, "trace": True}
    usual = solve(links, **settings)
    with interpreted():
        plain = solve(links, **settings)
    assert [step.text for step in plain.trace.steps] == [step.text for step in usual.trace.steps]
    for ours, theirs in zip(plain.slots, usual.slots, strict=True):
        assert ours.links == theirs.links and ours.sinr_db == pytest.approx(theirs.sinr_db)


def test_an_interpreted_loop_can_be_interrupted():
    seen = []
    with interpreted(), watching(lambda: seen.append(1)):
        assert compiled(lambda x: x + 1)(1) == 2
    assert seen == [1]

"""The notebooks run from top to bottom, and find what their words say."""

import ast
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import sinrlab
from oracle import Oracle, links_of

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Gives the number of pictures that were shown, and the value of an expression at the end."""
    for name in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path / name))

    def execute(name, expression):
        notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4)
        assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
        notebook.cells.append(nbformat.v4.new_code_cell(f"print({expression})"))
        NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
        shown = [str(output.get("data", "")) for output in outputs]
        return sum("image/" in text or "<svg" in text for text in shown), ast.literal_eval(outputs[-1].text)

    return execute


def test_from_an_algorithm_to_a_counterexample(run, tmp_path):
    ends = "fault.instance.senders.tolist(), fault.instance.receivers.tolist()"
    pictures, (fine, senders, receivers, slots) = run(
        "counterexample", f"(first_try.feasible, {ends}, worst.result.value)"
    )
    assert fine and pictures == 3 and (tmp_path / "counterexample.pdf").read_bytes().startswith(b"%PDF")
    fault = Oracle(list(zip(senders, receivers, strict=True)), beta=2)
    everyone = range(len(senders))
    assert not fault.feasible(everyone)
    assert all(fault.feasible((v, w)) for v in everyone for w in range(v))
    worst = Oracle(links_of(sinrlab.read(tmp_path / "counterexample.csv")), beta=2)
    assert slots >= 1.5 * worst.fewest_slots()


def test_from_a_generator_to_a_plot(run, tmp_path):
    ends = "ring_road(20, 3).senders.tolist(), ring_road(20, 3).receivers.tolist()"
    runs = "[(one.algorithm, one.power, one.value) for one in done.runs if (one.x, one.seed) == (20, 3)]"
    pictures, (senders, receivers, runs, count, width) = run(
        "generator", f"({ends}, {runs}, len(done.runs), plot.page.width)"
    )
    assert pictures == 2 and count == 3 * 3 * 4 * 5 and 3 < width / 72 < 3.6
    assert (tmp_path / "ring_road.pdf").read_bytes().startswith(b"%PDF") and len(runs) == 9
    for algorithm, power, value in runs:
        if algorithm == "first-fit":
            oracle, slots = Oracle(list(zip(senders, receivers, strict=True)), beta=4, power=power), []
            for v in sorted(range(20), key=oracle.length):
                slot = next((slot for slot in slots if oracle.feasible([*slot, v])), None)
                slots.append([v]) if slot is None else slot.append(v)
            assert value == len(slots)


def test_from_a_file_to_a_comparison(run, tmp_path):
    pictures, rows = run("comparison", "table.values.tolist()")
    assert pictures == 3 and len(rows) == 9 and (tmp_path / "comparison.pdf").exists()
    links = links_of(sinrlab.read(tmp_path / "example_links.csv"))
    optima = {power: Oracle(links, beta=8, power=power).fewest_slots() for power in {row[1] for row in rows}}
    assert optima["control"] < optima["uniform"]
    for algorithm, power, slots, feasible, bound, ratio in rows:
        assert feasible and bound == optima[power] and ratio == pytest.approx(slots / bound)
        assert algorithm != "exact" or slots == bound

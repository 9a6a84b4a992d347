"""The command line, as its users see it."""

import io
import json
import signal
import socket
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from oracle import Oracle
from sinrlab.model.objectives import OBJECTIVES
from sinrlab.solving.registry import ALGORITHMS
from sinrlab_explorer.cli import main

BENCHMARK = Path(__file__).parents[1] / "data" / "benchmark"
# b's sender is 10 from a's receiver, so under uniform power a's SINR beside b is (10/20)³.
TRIO = "id,sx,sy,rx,ry,weight\na,20,20,40,20,5\nb,50,20,70,20,2\nc,160,80,180,80,1\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("trio.csv").write_text(TRIO)

    def call(line, status=0):
        with pytest.raises(SystemExit) as ended:
            main(line.split())
        out, err = capsys.readouterr()
        assert ended.value.code == status, err
        if "--json" in line:
            return json.loads(out, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))
        return err if status == 2 else out

    return call


def test_solve_gives_checkable_json(run):
    answer = run("solve trio.csv --algorithm exact --beta 3dB --power control --json")
    assert (answer["value"], answer["bound"], answer["optimal"], answer["feasible"]) == (2, 2, True, True)
    oracle = Oracle([((20, 20), (40, 20)), ((50, 20), (70, 20)), ((160, 80), (180, 80))])
    for slot in answer["slots"]:
        rows, powers = (
            ["abc".index(link) for link in slot["links"]],
            [10 ** (level / 10) for level in slot["power_db"]],
        )
        assert min(oracle.sinrs(rows, powers)) >= 10**0.3
    assert run("solve trio.csv --problem weighted --algorithm first-fit --json")["value"] == 6
    assert "3 slots, all feasible" in run("solve trio.csv")
    assert "cannot take slot 1" in run("solve trio.csv --steps")


def test_flags_override_the_file(run):
    run("convert trio.csv --beta 0.1 --bidirectional -o trio.json")
    assert run("solve trio.json --algorithm first-fit --json")["value"] == 1
    settings = run("solve trio.json --beta 2 --unidirectional --json")["settings"]
    assert (settings["beta"], settings["bidirectional"]) == (2, False)


def test_check_exits_1_on_a_failing_or_incomplete_schedule(run):
    run("solve trio.csv --algorithm first-fit --power control -o plan.csv")
    assert "all feasible" in run("check trio.csv plan.csv")
    Path("bad.csv").write_text("link,slot\na,1\nb,1\nc,2\n")
    assert "slot 1 fails at: a" in run("check trio.csv bad.csv --beta 2", status=1)
    Path("named.csv").write_text("link,slot\na,7\nb,7\nc,3\n")
    said = run("check trio.csv named.csv --beta 2", status=1)
    assert "slot 7 fails at: a" in said and "slot 3: c" in said
    Path("short.json").write_text('[["a"], ["b", "z"]]')
    assert run("check trio.csv short.json --json", status=1)["faults"] == [
        "Unknown links: z.",
        "Missing links: c.",
    ]


def test_graphs(run):
    assert run("graph trio.csv --kind gq --json")["edges"] == [["a", "b"]]
    assert run("graph trio.csv --kind udg -o u.graphml --json")["order"] == ["a", "b", "c"]
    run("graph trio.csv --kind gq -o g.col")
    assert nx.read_graphml("u.graphml").number_of_edges() == 3
    assert run("inductive u.graphml --problem weighted --json")["sets"] == [["a"]]
    assert run("inductive g.col --order 2,1,3 --problem capacity --json")["sets"] == [["2", "3"]]
    assert run("inductiveness trio.csv --link b --json")["largest"] == ["b", "c"]


def test_powers_and_shrink(run):
    assert run("powers trio.csv --json")["failing_subset"] == ["a", "b"]
    assert "Some powers work" in run("powers trio.csv --links a,c")
    assert "from 3 links to 2" in run("shrink trio.csv --separation 1 --beta 2 -o small.json")
    assert run("solve small.json --json")["feasible"] is False


def test_shrink_uses_the_powers_of_a_schedule(run):
    Path("loud.csv").write_text("link,slot,power_db\na,1,0\nc,1,90\nb,2,0\n")
    assert "slot of a, c fails" in run("shrink trio.csv --schedule loud.csv -o small.json")
    assert json.loads(Path("small.json").read_text())["view"]["power_db"] == [[-90, 0]]


def test_compare_sweep_and_figure_write_their_files(run):
    runs = run("compare trio.csv --algorithms h,exact --powers mean -o c.tex -o c.svg --side-by-side --json")[
        "runs"
    ]
    assert [(one["algorithm"], one["value"], one["ratio"]) for one in runs] == [
        ("h", 3, 1.5),
        ("exact", 2, 1),
    ]
    points = run("sweep --vary n --values 3,5 --seeds 2 --algorithms h --workers 1 -o s.csv -o s.pdf --json")[
        "points"
    ]
    assert [(point["n"], point["mean"]) for point in points] == [(3, 3), (5, 5)]
    run("figure trio.csv -o f.svg --step 3 --carry")
    assert "Step 3 of" in Path("f.svg").read_text(encoding="utf-8")
    assert run("solve f.svg --json")["value"] == 3
    assert {path.name for path in Path().iterdir()} == {
        "trio.csv",
        "c.tex",
        "c.svg",
        "s.csv",
        "s.pdf",
        "s.runs.jsonl",
        "f.svg",
    }


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve absent.csv", "absent.csv"),
        ("absent.csv", "absent.csv"),
        ("solve trio.csv --alpha 2", "Remark 3.2"),
        ("solve trio.csv --beta much", "β must be a finite number"),
        ("solve trio.csv --algorithm exact --steps", "no steps"),
        ("solve trio.csv -o trio.csv", "that is the input"),
        ("graph trio.csv --kind other", "Unknown graph"),
        ("figure trio.csv -o f.doc", "extension"),
        ("figure trio.csv -o none/f.svg", "no folder"),
        ("figure trio.csv -o f.svg --view pie", "Unknown view"),
        ("figure trio.csv -o f.svg --layers sky", "layers"),
        ("figure trio.csv -o f.svg --slot 9", "no slot 9"),
        ("generate spiral", "Unknown kind"),
        ("generate barrier -n 30", "at most 9"),
        ("sweep --vary delta --values 2 --kind grid", "no option 'delta'"),
        ("inductive trio.csv", "line 1"),
    ],
)
def test_errors_are_one_message_with_status_2(run, line, cause):
    message = run(line, status=2)
    assert cause in message and message.count("\n") == 1 and "internal" not in message
    assert [path.name for path in Path().iterdir()] == ["trio.csv"]


def test_a_port_in_use_is_named(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port}" in run(f"--port {port} --no-browser", status=2)


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_gives_the_best_so_far():
    command = [
        sys.executable,
        "-m",
        "sinrlab_explorer",
        "solve",
        BENCHMARK / "clusters_300.csv",
        "--beta",
        "2",
        "--json",
    ]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen([*command, "--algorithm", "search", "--time-limit", "3000"], **pipes) as process:
        assert "Best so far" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.communicate(timeout=200)[0])
    assert (process.returncode, answer["feasible"], answer["stopped"], answer["optimal"]) == (
        0,
        True,
        True,
        False,
    )
    assert answer["value"] <= 15


def test_a_json_schedule_is_checked_under_the_model_that_it_states(run):
    run("solve trio.csv --algorithm first-fit --beta 0.1 -o plan.json")
    assert "1 slot, feasible" in run("check trio.csv plan.json")
    assert "INFEASIBLE" in run("check trio.csv plan.json --beta 2", status=1)


@pytest.mark.parametrize("line", ["solve trio.csv --steps", "inductiveness trio.csv", "figure --help"])
def test_output_survives_a_cp1252_console(run, monkeypatch, line):
    console = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    Path("trio.csv").write_text(TRIO.replace("\na,", "\n東京,"), encoding="utf-8")
    monkeypatch.setattr(sys, "stdout", console)
    run(line)
    assert ("α" if "--help" in line else "東京") in console.buffer.getvalue().decode()


def test_the_library_fills_the_help(run):
    said = run("solve --help")
    assert all(name in said for name in (*ALGORITHMS, *OBJECTIVES))


def test_graph_names_the_links_that_are_out_of_range(run):
    # Alone at 1 mW, the SINRs are 10⁻³/10⁻⁵ = 100 and 100⁻³/10⁻⁵ = 0.1.
    Path("far.csv").write_text("id,sx,sy,rx,ry\nnear,0,0,10,0\nfar,0,500,100,500\n")
    line = "graph far.csv --beta 2 --noise 1e-5 --max-power 1"
    assert run(f"{line} --json")["out_of_range"] == ["far"]
    assert "out of range: far\n" in run(line) and "out of range" not in run("graph far.csv")


def test_a_largest_power_without_noise_gets_a_note(run):
    assert "no effect without noise" in run("solve trio.csv --max-power 20dBm")
    assert "no effect without noise" in str(run("solve trio.csv --max-power 20dBm --json"))
    assert "no effect without noise" not in run("solve trio.csv")


def test_a_schedule_goes_on_the_map_only_if_the_links_came_in_degrees(run):
    Path("mesh.csv").write_text("lat1,lon1,lat2,lon2,kind\n64,-21,64.01,-21,radio\n64,-21,65,-21,fibre\n")
    run("solve mesh.csv --where kind=radio -o plan.geojson")
    (link,) = json.loads(Path("plan.geojson").read_text())["features"]
    assert (link["geometry"]["coordinates"], link["properties"]["slot"]) == ([[-21, 64], [-21, 64.01]], 1)
    assert "did not come in degrees" in run("solve trio.csv -o plan.kml", 2)
    assert not Path("plan.kml").exists()


def test_every_output_that_is_named_gets_written(run):
    run("solve trio.csv -o a.csv -o a.json")
    assert "3 slots" in run("check trio.csv a.csv") and "3 slots" in run("check trio.csv a.json")
    run("convert trio.csv -o b.csv -o b.json")
    run("generate grid -n 4 -o c.csv -o c.json")
    run("graph trio.csv -o d.col -o d.graphml")
    run("shrink trio.csv --separation 1 --beta 2 -o e.csv -o e.json")
    assert [len(list(Path().glob(f"{name}.*"))) for name in "abcde"] == [2] * 5


def test_a_sweep_reports_a_refused_run_and_keeps_the_others(run):
    answer = run(
        "sweep --vary alpha --values 2,3 -n 1 --seeds 1 --algorithms approx-log-n --workers 1 --json"
    )
    assert [(point["alpha"], point["mean"], point["power"]) for point in answer["points"]] == [
        (3, 1, "uniform")
    ]
    assert answer["done"] == 2 and "only for α above 2" in answer["refusals"][0]["reason"]

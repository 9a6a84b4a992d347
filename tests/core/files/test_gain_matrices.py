"""Matrices of gains, from files and arrays. The right values were worked out apart from sinrlab."""

import io
import math
import random
import zipfile
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

import sinrlab
from sinrlab import InputError, limits
from sinrlab.files.loaded import Ambiguous
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import load, load_paths, load_stack

HERE = Path(__file__).parent / "gains"
G = np.loadtxt(HERE / "gain_4x4.csv", delimiter=",")  # rx-tx
FOUR_LINKS = b"0,0,1,0\n5,0,6,0\n0,5,0,6\n9,9,9,8\n"

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def saved(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


def npy(array):
    return saved(np.save, array)


def opened(*files, **options):
    return load([(f"f{at}", data) for at, data in enumerate(files)], ReadOptions(**options))


def question(*files, **options):
    with pytest.raises(Ambiguous) as caught:
        opened(*files, **options)
    return caught.value


def linear(instance):
    """``[sender, receiver]``"""
    return 10 ** (instance.gains.compact().db / 10)


def sinr(gains, noise=0):
    return gains.diagonal() / (gains.sum(axis=0) - gains.diagonal() + noise)


def best_common_sinr(gains):
    return 1 / max(abs(np.linalg.eigvals(gains / gains.diagonal() - np.eye(len(gains)))))


@pytest.mark.parametrize("name", ["gain_4x4.npy", "gain_4x4.csv"])
def test_the_four_by_four_matrix(name):
    asked = question((HERE / name).read_bytes())
    assert (asked.option, asked.choices) == ("gains", ("tx-rx", "rx-tx", "no"))
    assert asked.preview[0] == ("0.52", "0.004", "0.11", "0.007")
    assert "is link 2, 14.1 dB below" in asked.meanings["tx-rx"]  # 0.52 / 0.02
    assert "is link 2, 6.7 dB below" in asked.meanings["rx-tx"]  # 0.52 / 0.11
    assert asked.meanings["rx-tx"] in str(asked)

    loaded = load_paths([HERE / name], ReadOptions(gains="rx-tx"))
    assert "read as power gains" in loaded.report()
    assert sinr(linear(loaded.instance))[0] == pytest.approx(4.297521)
    assert sinr(linear(sinrlab.read(HERE / name, gains="tx-rx")))[0] == pytest.approx(18.571429)
    assert best_common_sinr(linear(loaded.instance)) == pytest.approx(3.905554)
    slots = [sinrlab.solve(loaded.instance, beta=beta, power="control").value for beta in (2, 3.905, 3.906)]
    assert slots == [1, 1, 2]


@pytest.mark.parametrize("name", ["gain_stack.npy", "gain_stack.mat"])
def test_the_stack(name):
    assert question((HERE / name).read_bytes()).choices == ("tx-rx", "rx-tx")
    assert question((HERE / name).read_bytes(), gains="rx-tx").choices == ("0", "1")
    layouts = sinrlab.read(HERE / name, gains="rx-tx", layout="all")
    assert list(map(len, layouts)) == [5, 5] and layouts[0] != layouts[1]
    assert layouts[1] == sinrlab.read(HERE / name, gains="rx-tx", layout=1)
    assert [one.instance for one in load_stack([HERE / name], ReadOptions(gains="rx-tx"))] == layouts
    ratios = sinr(linear(layouts[0]), 5e-12)
    assert 10 * math.log10(ratios[0]) == pytest.approx(13.0860, abs=1e-4)
    assert np.log2(1 + ratios).sum() == pytest.approx(30.610256)
    assert best_common_sinr(linear(layouts[0])) == pytest.approx(49.4364, abs=1e-4)


def test_a_stack_of_coordinates():
    layouts = sinrlab.read(np.arange(24.0).reshape(3, 2, 4), layout="all")
    assert [one.senders[1].tolist() for one in layouts] == [[4, 5], [12, 13], [20, 21]]


PHASES = np.exp(1j * np.arange(16).reshape(4, 4))
NAMED = "\n".join(
    [",a,b,c,d", *(f"{name},{','.join(map(str, row))}" for name, row in zip("abcd", G, strict=True))]
)
FORMS = {
    "amplitude": (npy(np.sqrt(G)), {"gain_unit": "amplitude"}),
    "db": (npy(10 * np.log10(G)), {"gain_unit": "db"}),
    "loss": (npy(-10 * np.log10(G)), {"gain_unit": "loss-db"}),
    "complex": (npy(np.sqrt(G) * PHASES), {}),
    "complex text": (saved(np.savetxt, np.sqrt(G) * PHASES), {}),
    "fortran": (npy(np.asfortranarray(G.astype(">f8"))), {}),
    "spaces": (saved(np.savetxt, G), {}),
    "decimal commas": (saved(np.savetxt, G, fmt="%g", delimiter=";").replace(b".", b","), {}),
    "named rows": (NAMED.encode(), {}),
    "npz": (saved(np.savez, noise=1e-9, G=G), {}),
    "npz of two": (saved(np.savez_compressed, H=G.T, G=G), {"variable": "G"}),
    "mat": (saved(savemat, {"note": "text", "n": 4, "s": {"a": 1}, "G": G}), {}),
    "packed mat": (
        saved(savemat, {"a": G, "H": np.sqrt(G) * PHASES}, do_compression=True),
        {"variable": "H"},
    ),
    "layouts last": (saved(savemat, {"G": np.stack([G.T, G], axis=2)}), {"layout": 1}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_asked_about_and_gives_the_same_gains(form):
    data, options = FORMS[form]
    assert question(data, **options).option == "gains"
    assert linear(opened(data, gains="rx-tx", **options).instance) == pytest.approx(G.T)


def test_an_array_in_python_is_left_as_it_was():
    db = 10 * np.log10(G)
    assert linear(sinrlab.read(db, gains="tx-rx", gain_unit="db")) == pytest.approx(G)
    assert linear(sinrlab.read(G.tolist(), gains="rx-tx")) == pytest.approx(G.T)
    assert db.flags.writeable and np.array_equal(db, 10 * np.log10(G))
    with pytest.raises(Ambiguous):
        sinrlab.read(G)


@pytest.mark.parametrize("delimiter", [",", " "])
def test_a_matrix_wider_than_a_table(delimiter, monkeypatch):
    monkeypatch.setattr(limits, "COLUMNS", 100)
    gains = np.random.default_rng(0).uniform(0.1, 1, (210, 210))
    data = saved(np.savetxt, gains, delimiter=delimiter, header="gains")
    assert np.allclose(linear(opened(data, gains="tx-rx").instance), gains)
    with pytest.raises(InputError, match="209 × 210"):
        opened(saved(np.savetxt, gains[1:], delimiter=delimiter), gains="tx-rx")


def test_the_unit_is_asked_where_power_is_unlikely():
    in_db = question(npy(10 * np.log10(G)), gains="tx-rx")
    assert in_db.option == "gain_unit" and "power" not in in_db.choices
    assert "own gain is −2.8 dB" in in_db.meanings["db"]
    assert "loss-db" in question(npy(60 - 10 * np.log10(G)), gains="tx-rx").choices
    assert question(saved(np.savez, a=G, b=G)).choices == ("a", "b")


def test_coordinates_still_open():
    assert opened(FOUR_LINKS).instance.receivers[3].tolist() == [9, 8]
    for options in ({"gains": "no"}, {"coordinates": "plane"}):
        assert opened(npy(G), **options).instance.senders[0].tolist() == [0.52, 0.004]
    rng, asked = np.random.default_rng(0), 0
    for side in [1, 10, 100, 1000] * 50:
        senders = rng.uniform(0, side, (4, 2))
        try:
            opened(npy(np.hstack([senders, senders + rng.normal(0, side / 20, (4, 2))])))
        except Ambiguous:
            asked += 1
    assert asked <= 2


def test_drawn_gains_are_not_taken_for_coordinates():
    rng, missed = np.random.default_rng(0), 0
    for _ in range(50):
        senders = rng.uniform(0, 500, (4, 1, 2))
        receivers = senders[:, 0] + rng.uniform(-45, 45, (4, 2))
        gains = 1e-4 * np.linalg.norm(senders - receivers, axis=2) ** -3 * rng.exponential(size=(4, 4))
        for values in (gains, 10 * np.log10(gains), -10 * np.log10(gains), rng.rayleigh(0.7, (4, 4))):
            try:
                opened(npy(values))
                missed += 1
            except Ambiguous:
                pass
    assert missed <= 6


def changed(row, column, value):
    gains = G.copy()
    gains[row, column] = value
    return gains


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (npy(changed(1, 2, np.nan)), "row 1, column 2: the gain is missing or NaN"),
        (saved(np.savetxt, changed(1, 2, np.nan)), "line 2, column 3: the gain is missing or NaN"),
        (npy(np.stack([G, changed(3, 3, 0)])), "layout 1, row 3, column 3: the diagonal .* is zero"),
        (npy(changed(0, 3, -1)), "row 0, column 3: a power gain cannot be negative"),
        (npy(np.ones((3, 5))), r"shape \(3, 5\). Gains must be square"),
        (npy(G[:3]), r"square matrix of numbers, and this array has shape \(3, 4\)"),
        (saved(np.savetxt, G[:3]), "this table is 3 × 4"),
        (b"MATLAB 7.3 MAT-file".ljust(600), "'-v7'"),
        (saved(savemat, {"s": {"G": G}}), "outside any struct"),
        (saved(np.savez, G=G.astype(object)), "never unpickled"),
        (saved(np.savez, G=G)[:-30], "damaged or cut off"),
        (saved(savemat, {"G": G})[:-9], "damaged or cut off"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_place(data, message):
    with pytest.raises(InputError, match=message):
        opened(data, gains="rx-tx", gain_unit="power", layout=1)


def test_too_many_links_are_refused_from_the_header(tmp_path):
    header = saved(
        np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": (5001, 5001)}
    )
    (tmp_path / "a.npy").write_bytes(header)
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive:
        archive.writestr("G.npy", header)
    for name in ("a.npy", "a.npz"):
        with pytest.raises(InputError, match="5,001 links or nodes; the limit is 5,000"):
            sinrlab.read(tmp_path / name, gains="tx-rx")


def test_arrays_have_limits_of_their_own(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    monkeypatch.setattr(limits, "DECOMPRESSED_BYTES", 1000)
    ones = np.ones((100, 100))
    for data in (npy(ones), saved(np.savez, G=ones), saved(savemat, {"G": ones})):
        (tmp_path / "f").write_bytes(data)
        assert len(sinrlab.read(tmp_path / "f", gains="tx-rx")) == 100
    for data in (saved(np.savez_compressed, G=ones), saved(savemat, {"G": ones}, do_compression=True)):
        with pytest.raises(InputError, match="unpacks to more than"):
            opened(data, gains="tx-rx")
    with pytest.raises(InputError, match="larger than the limit of 1,000"):
        opened(saved(np.savetxt, ones), gains="tx-rx")


def test_positions_come_from_a_second_file():
    for files in ((npy(G), FOUR_LINKS), (FOUR_LINKS, npy(G))):
        assert question(*files).option == "gains"
        instance = opened(*files, gains="rx-tx").instance
        assert instance.senders[1].tolist() == [5, 0] and linear(instance) == pytest.approx(G.T)
    with pytest.raises(InputError, match="gains for 4 links, but f1 places 3"):
        opened(npy(G), FOUR_LINKS[8:], gains="rx-tx")


def test_npz_keeps_the_whole_scene(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SAVED_GAINS", 2)
    matrix = opened(npy(changed(0, 1, 0)), FOUR_LINKS, gains="rx-tx").instance.take([3, 0, 1])
    for instance in (matrix, sinrlab.read(HERE / "trace.k7"), opened(FOUR_LINKS).instance):
        instance = instance.replace(title="Hall", settings=instance.settings.updated(beta=5))
        sinrlab.write(instance, tmp_path / "x.npz")
        assert sinrlab.read(tmp_path / "x.npz") == instance
    with pytest.raises(InputError, match=r"CSV cannot hold gains\. Save as \.npz"):
        sinrlab.write(matrix, tmp_path / "x.csv")


def scene():
    from sinrlab.files.formats.arrays.npz import to_npz

    return to_npz(sinrlab.read(HERE / "trace.k7"))


SEEDS = {path.name: path.read_bytes for path in sorted(HERE.iterdir())}
SEEDS |= {
    form: lambda form=form: FORMS[form][0]
    for form in ("npz", "npz of two", "mat", "packed mat", "named rows", "complex")
}
SEEDS["scene"] = scene
ROUNDS = 150


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", SEEDS)
def test_a_damaged_file_opens_or_is_refused(seed):
    rng, whole, refused = random.Random(seed), SEEDS[seed](), 0
    pieces = [b"", b"\0", b"\xff", b"\n", b",", b"-", b"nan", b"inf", b"1e999", b"0", b" ", b'"']
    for _ in range(ROUNDS):
        data = bytearray(whole)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            if rng.random() < 0.6:
                data[at] = rng.randrange(256)
            else:
                data[at : at + rng.randint(0, 4)] = rng.choice(pieces)
        options = {"gains": rng.choice([None, "rx-tx"]), "connect": rng.choice([None, "tree"])}
        try:
            assert len(
                opened(bytes(data), layout=0, **options, **FORMS.get(seed, (0, {}))[1]).instance.gains or "?"
            )
        except InputError:
            refused += 1
    assert refused

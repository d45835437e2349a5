import pickle
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from chemolib import read

SIGNAL = np.arange(12.0).reshape(4, 3)
AXES = {"time_s": [0, 30, 60, 90], "wavelength": np.array([220, 210, 200], np.uint8)}


@pytest.mark.parametrize("signal", [SIGNAL, SIGNAL.T])
@pytest.mark.parametrize("nested", [False, True])
def test_mat_axes_are_found_by_name_and_length(tmp_path, signal, nested):
    content = {"X": signal, **AXES}
    savemat(tmp_path / "a.mat", {"run": content} if nested else content, do_compression=nested)
    run = read(tmp_path / "a.mat")
    assert np.array_equal(run.signal, SIGNAL[:, ::-1])
    assert (run.time.tolist(), run.channels.tolist()) == ([0, 0.5, 1, 1.5], [200, 210, 220])


def test_several_candidates_are_listed_and_one_can_be_picked(tmp_path):
    content = {"a": SIGNAL, "b": np.stack([SIGNAL, 2 * SIGNAL])}
    savemat(tmp_path / "a.mat", content)
    np.savez(tmp_path / "a.npz", **content)
    for path in tmp_path / "a.mat", tmp_path / "a.npz":
        with pytest.raises(ValueError, match=r"a \(4 × 3\), b \(2 × 4 × 3\).*variable="):
            read(path)
        with pytest.raises(ValueError, match="index="):
            read(path, variable="b")
        assert np.array_equal(read(path, variable="b", index=1).signal, 2 * SIGNAL)


def test_npy(tmp_path):
    np.save(tmp_path / "a.npy", SIGNAL)
    assert np.array_equal(read(tmp_path / "a.npy").signal, SIGNAL)
    assert np.array_equal(read(tmp_path / "a.npy", rows="wavelength").signal, SIGNAL.T)


def test_no_pickle_is_loaded(tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "sprung"), "w")

    np.save(tmp_path / "a.npy", np.array([[Trap()] * 2] * 2))
    (tmp_path / "b.npy").write_bytes(pickle.dumps(Trap()))
    for name in "a.npy", "b.npy":
        with pytest.raises(ValueError, match=name):
            read(tmp_path / name)
    assert not (tmp_path / "sprung").exists()


def test_every_cut_of_a_binary_file_is_refused(tmp_path):
    np.save(tmp_path / "a.npy", SIGNAL)
    np.savez_compressed(tmp_path / "a.npz", x=SIGNAL)
    savemat(tmp_path / "a.mat", {"x": SIGNAL}, do_compression=True)
    for name in "a.npy", "a.npz", "a.mat":
        whole = (tmp_path / name).read_bytes()
        for size in range(0, len(whole), 7):
            (tmp_path / "cut").write_bytes(whole[:size])
            with pytest.raises(ValueError, match="Cannot read .*cut"):
                read(tmp_path / "cut")


def test_compressed_files_are_refused_before_they_are_unpacked(tmp_path):
    big = np.zeros((2000, 2000))
    np.savez_compressed(tmp_path / "a.npz", x=big)
    savemat(tmp_path / "a.mat", {"x": big}, do_compression=True)
    savemat(tmp_path / "b.mat", {"s": {"x": big}}, do_compression=True)
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["CCC2000"] = 1
    book.save(tmp_path / "a.xlsx")
    book.save(tmp_path / "b.xlsx")
    with zipfile.ZipFile(tmp_path / "b.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 30_000_000)
    for path in tmp_path.iterdir():
        tracemalloc.start()
        with pytest.raises(ValueError, match="too large"):
            read(path, max_values=1_000_000)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < big.nbytes, path.name


@pytest.mark.parametrize("name", ["T", "rt", "ex", "peak_times", "y_min", "path_cm", "lambda_max"])
def test_unrelated_vectors_are_ignored(tmp_path, name):
    other = np.arange(2 if len(name) < 3 else 4)
    savemat(tmp_path / "a.mat", {name: other, "X": SIGNAL.T, **AXES})
    run = read(tmp_path / "a.mat")
    assert (run.time.tolist(), run.channels.tolist()) == ([0, 0.5, 1, 1.5], [200, 210, 220])


def test_each_struct_has_its_own_axes_and_a_stack_may_come_last(tmp_path):
    stack = {"X": np.dstack([SIGNAL, 2 * SIGNAL]), "time": [1, 2, 3, 4], "wave": [200, 210, 220]}
    savemat(tmp_path / "a.mat", {"a": {"X": SIGNAL, **AXES}, "s": stack})
    run = read(tmp_path / "a.mat", variable="s.X", index=1)
    assert np.array_equal(run.signal, 2 * SIGNAL)
    assert (run.time.tolist(), run.channels.tolist()) == (stack["time"], stack["wave"])


@pytest.mark.parametrize(("name", "size", "cause"), [("time", 5, "5 values"), ("t_us", 4, "unit")])
def test_a_faulty_time_vector_is_refused(tmp_path, name, size, cause):
    savemat(tmp_path / "a.mat", {"X": SIGNAL, name: np.arange(size)})
    with pytest.raises(ValueError, match=cause):
        read(tmp_path / "a.mat")

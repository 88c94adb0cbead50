"""Files that are not read get the true cause, and text that only resembles them is read."""

import io
import pickle
import sqlite3
import struct
import tarfile
import tracemalloc
import zipfile
import zlib
from contextlib import closing

import h5py
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image
from scipy import io as scipy_io

from ipypursuit.data.files import limits
from ipypursuit.data.files.reader import Upload
from ipypursuit.data.sources.funnel import open_table
from tests.data.writers import CSV, FRAME, X, read, table, written, zipped

pytestmark = pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")

NOISE = np.random.default_rng(0).bytes(600)


def database():
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("create table t (a)")
        return connection.serialize()


def tar(file):
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("t.csv"))


def hdf5(file, **nodes):
    with h5py.File(file, "w") as root:
        root.update(nodes)


def image(form):
    return written(Image.new("RGB", (4, 4)).save, form)


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + NOISE + "Root Entry\0".encode("utf-16-le")
OTHERS = {
    **{form: image(form) for form in ("PNG", "JPEG", "GIF", "TIFF", "BMP", "PDF")},
    "SQLite": database(),
    "tar": written(tar),
    "HDF5": written(hdf5, X=X),
    "ORC": FRAME.to_orc(),
    "Word": zipped({"word/document.xml": "<w/>", "[Content_Types].xml": "<t/>"}),
    "Word document": OLE + "WordDocument\0".encode("utf-16-le"),
    "OLE container": OLE,
    "HTML": FRAME.to_html(),
    "XML": FRAME.to_xml(parser="etree"),
    "netCDF": b"CDF\1" + NOISE,
    "rds": b"X\n\0\0\0\3\0\4\3\1" + NOISE,
    "RData": b"RDX3\nX\n" + NOISE,
    "Avro": b"Obj\1" + NOISE,
    "7z": b"7z\xbc\xaf\x27\x1c" + NOISE,
    "zstd": b"\x28\xb5\x2f\xfd" + NOISE,
    "OPUS": b"\n\n\xfe\xfe" + NOISE,
    "SPC": b"\0K\4" + NOISE,
    "FITS": b"SIMPLE  =                    T".ljust(2880),
    "FCS": b"FCS3.1         256    1024",
}


@pytest.mark.parametrize("kind", OTHERS)
def test_another_kind_is_named(kind):
    with pytest.raises(
        ValueError, match=rf"It is an? [^.]*{kind}.*not a supported kind of file\. \w"
    ):
        read(OTHERS[kind])


@pytest.mark.parametrize("content", [NOISE, X.tobytes(), np.arange(300, dtype="i2").tobytes()])
def test_unknown_bytes_are_named_by_their_suffix_at_last(content):
    with pytest.raises(ValueError, match="not text, nor any other supported"):
        read(content)
    with pytest.raises(ValueError, match="by its name a JASCO file"):
        open_table(Upload("a.jws", content))


@pytest.mark.parametrize(
    "above",
    ["[Header]", "[1]", "[2024-01-05, run 3]", "{run 3}", '{"gain": 2}', "% by me", "@ title", "##NAMES=Quartz",
     "##TITLE=Quartz", "<Header>", "ORC", "PAR1 test", "BM", "Instrument: A1" + "\0" * 5000],
    ids=lambda above: above[:12],
)  # fmt: skip
def test_text_that_starts_like_another_kind_is_text(above):
    assert_array_equal(read(f"{above}\n".encode() + CSV).raw, X)


def test_nul_bytes_pad_text_but_do_not_join_numbers():
    assert_array_equal(read(CSV.replace(b"\n", b"\0\0\0\n") + b"\0" * 999).raw, X)
    with pytest.raises(ValueError, match="damaged: line 3"):
        read(CSV.replace(b"0.25", b"0.2\0\0\x005"))


class Trap:
    def __reduce__(self):
        return pytest.fail, ("It was unpickled.",)


def test_nothing_is_unpickled():
    objects = np.array([Trap()] * 5, object)
    for content in (
        written(np.savez, a=objects),
        zipped({"a.pkl": pickle.dumps(Trap())}),
        pickle.dumps([Trap()], protocol=0),
    ):
        with pytest.raises(ValueError, match="never opened"):
            read(content)
    found = table(written(np.savez, X=X, names=objects))
    assert_array_equal(found.frame, X)
    assert "Left out 'names'" in found.notices[0]


def test_other_files_are_not_opened_through_links():
    content = written(hdf5, obs=[1], var=[1], X=h5py.ExternalLink("other.h5", "X"))
    with pytest.raises(ValueError, match="other files"):
        read(content)


def false_npz():
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 100)}
    return zipped({"X.npy": written(np.lib.format.write_array_header_1_0, header)})


def false_mat():
    content = written(scipy_io.savemat, {"c": {"X": X}})
    return content.replace(struct.pack("<2i", 1, 1), struct.pack("<2i", 10**5, 10**5), 1)


def packed_mat():
    body = zlib.compress(bytes(30_000_000), 1)
    return written(scipy_io.savemat, {}) + struct.pack("<2I", 15, len(body)) + body


def understated_zip():
    content = zipped({"t.csv": bytes(30_000_000)}, zipfile.ZIP_BZIP2)
    return content.replace(struct.pack("<I", 30_000_000), struct.pack("<I", 300))


def unfilled_h5ad():
    with h5py.File(file := io.BytesIO(), "w") as root:
        root.create_dataset("X", (10**6, 10**4), "f8", chunks=True)
        root.create_group("obs"), root.create_group("var")
    return file.getvalue()


FALSE_SIZES = {
    "npz": false_npz,
    "mat": false_mat,
    "packed mat": packed_mat,
    "zip": understated_zip,
    "h5ad": unfilled_h5ad,
    "mtx": lambda: "%%MatrixMarket matrix array real general\n100000 100000\n1\n",
    "jcamp": lambda: "##TITLE=\n##NPOINTS=900000000\n##XYDATA=(X++(Y..Y))\n1 A%s99999999\n##END=",
    "records": lambda: "\n".join(f'{{"k{k}": 1}}' for k in range(15_000)),
}


@pytest.mark.parametrize("kind", FALSE_SIZES)
def test_a_small_file_with_a_huge_content_takes_no_memory(kind, monkeypatch):
    content = FALSE_SIZES[kind]()
    monkeypatch.setattr(limits, "MOST_BYTES", 20_000_000)
    with pytest.raises((ValueError, MemoryError)):
        table(content)  # what it imports is not counted below
    tracemalloc.start()
    try:
        with pytest.raises((ValueError, MemoryError), match="Read a part of it"):
            table(content)
        assert tracemalloc.get_traced_memory()[1] < 15_000_000
    finally:
        tracemalloc.stop()


def test_archives_within_archives_have_an_end():
    content = CSV
    for _ in range(6):
        content = zipped({"t.zip": content})
    with pytest.raises(ValueError, match="packed more than 4 times"):
        read(content)

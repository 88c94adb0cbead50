"""One small table, written as each kind of file by the format's own library or by hand."""

import bz2
import gzip
import io
import lzma
import warnings
import zipfile

import anndata
import h5py
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyarrow import feather
from scipy import io as scipy_io
from scipy import sparse

import ipypursuit as ip
from ipypursuit.data.files.reader import Upload
from ipypursuit.data.sources.funnel import open_table

X = np.array([[1.5, -2, 0], [0.25, 30, 0], [0, 4, 7], [8.5, 0, 1], [3, 2.25, 0]])


FRAME = pd.DataFrame(X, columns=["a", "b", "c"])


CSV = FRAME.to_csv(index=False).encode()


def upload(content):
    return Upload("data", content.encode() if isinstance(content, str) else content)


def read(content, **options):
    return ip.Dataset(upload(content), **options)


def table(content, **options):
    return open_table(upload(content), **options)


def written(write, *arguments, **settings):
    write(file := io.BytesIO(), *arguments, **settings)
    return file.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def arrow_stream(file, frame, compression=None):
    columns = pa.table(frame)
    options = pa.ipc.IpcWriteOptions(compression=compression)
    with pa.ipc.new_stream(file, columns.schema, options=options) as writer:
        writer.write_table(columns, max_chunksize=max(2, len(frame) // 3))


def first_feather(file):
    with warnings.catch_warnings(action="ignore"):
        feather.write_feather(FRAME, file, version=1)


def matlab_hdf5(file, variables):
    """The layout that MathWorks' -v7.3 has: a header of 512 bytes, and the axes reversed."""

    def store(group, name, value):
        if isinstance(value, str):
            node = group.create_dataset(name, data=np.array([[ord(c)] for c in value], "u2"))
        elif isinstance(value, list):
            cells = [store(root.require_group("#refs#"), str(k), v) for k, v in enumerate(value)]
            node = group.create_dataset(name, data=[[c.ref for c in cells]], dtype=h5py.ref_dtype)
        elif sparse.issparse(value):
            node = group.create_group(name)
            node.update(
                data=value.data, ir=value.indices.astype("u8"), jc=value.indptr.astype("u8")
            )
            node.attrs["MATLAB_sparse"] = value.shape[0]
        else:
            node = group.create_dataset(name, data=np.atleast_2d(value).T, compression="gzip")
        node.attrs["MATLAB_class"] = np.bytes_(
            {str: "char", list: "cell"}.get(type(value), "double")
        )
        return node

    with h5py.File(file, "w", userblock_size=512) as root:
        for name, value in variables.items():
            store(root, name, value)
    file.seek(0)
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def h5ad(folder, matrix=X, **parts):
    def labels(names):
        return pd.Index(list(names), dtype=object)

    n_rows, n_columns = matrix.shape
    obs = pd.DataFrame({"depth": np.arange(n_rows) * 2.5}, labels(f"c{i}" for i in range(n_rows)))
    var = pd.DataFrame(index=labels(f"g{j}" for j in range(n_columns)))
    anndata.AnnData(matrix, obs, var, **parts).write_h5ad(folder / "t.h5ad", compression="gzip")
    return (folder / "t.h5ad").read_bytes()


def pyreadstat():
    return pytest.importorskip("pyreadstat")


def spss(folder, frame=FRAME, **settings):
    pyreadstat().write_sav(frame, folder / "t.sav", **settings)
    return (folder / "t.sav").read_bytes()


def arff(frame):
    head = "".join(f"@attribute {name} real\n" for name in frame)
    return f"@relation made\n{head}@data\n{frame.to_csv(index=False, header=False)}".encode()


# Each gives a file's bytes for a frame of numbers.
WRITERS = {
    "Parquet": lambda frame, _: frame.to_parquet(),
    "Feather": lambda frame, _: written(frame.to_feather),
    "Feather zstd": lambda frame, _: written(frame.to_feather, compression="zstd"),
    "Feather polars": lambda frame, _: written(pl.from_pandas(frame).write_ipc, compression="lz4"),
    "Arrow stream": lambda frame, _: written(arrow_stream, frame, "lz4"),
    "JSON": lambda frame, _: frame.to_json(orient="records", indent=1).encode(),
    "JSON Lines": lambda frame, _: frame.to_json(orient="records", lines=True).encode(),
    "ARFF": lambda frame, _: arff(frame),
    "gzip": lambda frame, _: gzip.compress(frame.to_csv(index=False).encode()),
    "bz2": lambda frame, _: bz2.compress(frame.to_csv(index=False).encode()),
    "xz": lambda frame, _: lzma.compress(frame.to_parquet(), preset=0),
    "zip": lambda frame, _: zipped({"t.csv": frame.to_csv(index=False)}),
    "zip bz2": lambda frame, _: zipped({"t": arff(frame)}, zipfile.ZIP_BZIP2),
    "zip nested": lambda frame, _: zipped({"t.zip": zipped({"t.gz": gzip.compress(arff(frame))})}),
    "NumPy": lambda frame, _: written(np.save, frame.to_numpy()),
    "npz": lambda frame, _: written(np.savez_compressed, frame.to_numpy()),
    "MATLAB": lambda frame, _: written(scipy_io.savemat, {"X": frame.to_numpy()}),
    "MATLAB 4": lambda frame, _: written(scipy_io.savemat, {"X": frame.to_numpy()}, format="4"),
    "MATLAB 7": lambda f, _: written(scipy_io.savemat, {"X": f.to_numpy()}, do_compression=True),
    "MATLAB 7.3": lambda frame, _: written(matlab_hdf5, {"X": frame.to_numpy()}),
    "Matrix Market": lambda frame, _: written(scipy_io.mmwrite, frame.to_numpy()),
    "Stata": lambda frame, _: written(frame.to_stata, write_index=False),
    "Stata 14": lambda f, _: written(f.to_stata, write_index=False, version=118, byteorder=">"),
    "SPSS": lambda frame, folder: spss(folder, frame),
    "SPSS zsav": lambda frame, folder: spss(folder, frame, compress=True),
    "HDF5 h5ad": lambda frame, folder: h5ad(folder, frame.to_numpy()),
}


SPARSE_WRITERS = {
    "csr": lambda matrix, _: written(sparse.save_npz, matrix),
    "coo": lambda matrix, _: written(sparse.save_npz, matrix.tocoo()),
    "mat": lambda matrix, _: written(scipy_io.savemat, {"S": matrix}, do_compression=True),
    "mat 7.3": lambda matrix, _: written(matlab_hdf5, {"S": matrix.tocsc()}),
    "mtx": lambda matrix, _: gzip.compress(written(scipy_io.mmwrite, matrix)),
    "h5ad": lambda matrix, folder: h5ad(folder, matrix),
}

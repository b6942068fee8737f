"""Small files in each format, written with other libraries than the readers use."""

import h5py
import numpy as np
import scipy.io
import scipy.sparse as sp

# min x0 + x1 + x2 + x5 with x0 = -1 free, x1 >= 0, x2 >= |(3, 4)|, 2 x5 x6 >= x7^2, x6 = 1, x7 = 2
A = np.eye(8)[[0, 3, 4, 6, 7]]
PROGRAM = {
    "A": sp.csc_array(A),
    "b": np.array([-1.0, 3, 4, 1, 2]),
    "c": np.array([1, 1, 1, 0, 0, 1, 0, 0], np.uint8),
}
PROGRAM["K"] = {"r": 3, "q": 3, "s": np.zeros((0, 0)), "l": np.uint8(1), "f": 1}
SOLUTION = [-1, 0, 5, 3, 4, 2, 1, 2]


def write_mat(path, variables, **options):
    scipy.io.savemat(path, variables, appendmat=False, **options)
    return path


def write_mat73(path, variables):
    def store(group, name, value):
        if isinstance(value, dict):
            inner = group.create_group(name)
            for field, item in value.items():
                store(inner, field, item)
        elif sp.issparse(value):
            inner = group.create_group(name)
            inner.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
            inner.update(
                data=value.data, ir=value.indices.astype("u8"), jc=value.indptr.astype("u8")
            )
        elif np.size(value) == 0:
            group.create_dataset(name, data=np.array([0, 1], "u8")).attrs["MATLAB_empty"] = 1
        else:
            group[name] = np.atleast_2d(value).T

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            store(file, name, value)
    with open(path, "r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    return path


def write_fclib(path, kind, matrices, vectors, dimension=3, storage="rows"):
    with h5py.File(path, "w") as file:
        group = file.create_group(f"fclib_{kind}")
        group["spacedim"] = [dimension]
        group["info/description"] = np.bytes_(b"caf\xe9")
        group.create_group("vectors").update({k: np.array(v, float) for k, v in vectors.items()})
        for name, matrix in matrices.items():
            M = {"rows": sp.csr_array, "columns": sp.csc_array, "triplets": sp.coo_array}[storage](
                np.array(matrix, float)
            )
            nz = {"rows": -2, "columns": -1, "triplets": M.nnz}[storage]
            p, i = (M.col, M.row) if storage == "triplets" else (M.indptr, M.indices)
            sizes = {"m": [M.shape[0]], "n": [M.shape[1]], "nz": [nz], "nzmax": [M.nnz + 1]}
            group.create_group(name).update(sizes, p=p, i=np.r_[i, 77], x=np.r_[M.data, np.nan])
    return path


W = [[2, 0.5, 0], [0, 1, 0], [0, 0.25, 1]]


def write_local(path, **options):
    return write_fclib(path, "local", {"W": W}, {"q": [-1, 3, 0], "mu": [0.5]}, **options)

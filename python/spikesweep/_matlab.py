"""Opens MATLAB files, of version 5 or 7.3, and other HDF5."""

import warnings
from pathlib import Path
from typing import Any

from ._archive import Archive, Unread
from ._nested import archive_of, cells_of, too_large

OBJECT = Unread("a string, table, function or other object, which only MATLAB reads")
PLAIN_CLASSES = {"", "struct", "cell", "char", "logical", "double", "single"} | {f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)}


def read_matlab(path: Path) -> Archive:
    import h5py
    import scipy.io

    if h5py.is_hdf5(path):
        with h5py.File(path) as file:
            return archive_of(from_hdf5(file))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that every object is called None
        variables = scipy.io.loadmat(path)
    return archive_of({name_of(name, value): from_version_5(value) for name, value in variables.items() if not name.startswith("__")})


def name_of(name: str, value: Any) -> str:
    """Some versions of SciPy keep an object's name inside it."""
    return value["s0"].item().decode() if name == "None" and "s0" in (value.dtype.names or ()) else name


def dense(matrix: Any) -> Any:
    """Fill in a sparse matrix, which is mostly a raster, in the least room."""
    import numpy as np

    is_small = np.array_equal(matrix.data, matrix.data.astype(np.uint8))
    return too_large(matrix.shape) or (matrix.astype(np.uint8) if is_small else matrix).toarray()


def from_version_5(value: Any) -> Any:
    import numpy as np
    import scipy.sparse

    if scipy.sparse.issparse(value):
        return dense(value)
    if type(value) is not np.ndarray:
        return OBJECT
    if value.dtype.names:
        structures = [{name: from_version_5(each[name]) for name in value.dtype.names} for each in value.flat]
        return structures[0] if len(structures) == 1 else cells_of(structures, value.shape)
    return cells_of([from_version_5(each) for each in value.flat], value.shape) if value.dtype == object else value


def from_hdf5(node: Any, depth: int = 0) -> Any:
    import h5py
    import numpy as np
    import scipy.sparse

    kind = node.attrs.get("MATLAB_class", "")
    kind = kind.decode() if isinstance(kind, bytes) else kind
    if depth > 32:
        return Unread("it nests without end")
    if kind not in PLAIN_CLASSES:
        return np.empty(0) if kind == "canonical empty" else OBJECT
    if "MATLAB_sparse" in node.attrs:
        parts = tuple(node[name][()] if name in node else np.empty(0, int) for name in ("data", "ir", "jc"))
        return dense(scipy.sparse.csc_matrix(parts, shape=(int(node.attrs["MATLAB_sparse"]), len(parts[2]) - 1)))
    if isinstance(node, h5py.Group):
        links = {name: node.get(name) for name in node if not name.startswith("#")}
        return {name: Unread("a broken link") if each is None else from_hdf5(each, depth + 1) for name, each in links.items()}
    if not isinstance(node, h5py.Dataset) or node.attrs.get("MATLAB_empty") or node.shape is None:
        return np.empty(0)
    return too_large(node.shape) or from_dataset(node, kind, depth)


def from_dataset(node: Any, kind: str, depth: int) -> Any:
    import h5py
    import numpy as np

    values = np.asarray(node[()])
    if h5py.check_ref_dtype(node.dtype):
        items = [from_hdf5(node.file[reference], depth + 1) if reference else np.empty(0) for reference in values.T.flat]
        return cells_of(items, values.T.shape)
    if values.dtype.names:
        return {name: values[name] for name in values.dtype.names}
    if h5py.check_vlen_dtype(node.dtype) not in (None, str, bytes):
        return cells_of(list(values.flat), values.shape)
    if kind == "char":
        return np.array(["".join(map(chr, line)) for line in np.atleast_2d(values.T)])
    return values.T if kind else values  # MATLAB stores by columns

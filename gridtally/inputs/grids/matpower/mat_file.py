"""MATPOWER cases saved as .mat files."""

import struct
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import loadmat

from gridtally.diagnostics import Notice
from gridtally.inputs.decoding.unpacking import require_room
from gridtally.inputs.grids import hdf5
from gridtally.inputs.grids.matpower.case import Case, matpower_document
from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.grids.repairs import Row
from gridtally.limits import MB, cap_memory

_HEADER_BYTES, _COMPRESSED = 128, 15
_ARRAY_CLASSES = {"double", "single", "logical", "char", "cell"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}


def read(path: Path) -> tuple[Row, list[Notice]]:
    cap_memory()
    content = path.read_bytes()
    if content.startswith(b"MATLAB 7.3"):
        with hdf5.opened(path, "MATLAB 7.3") as file:
            return _document(_hdf5_fields(file))
    _require_room(content)
    variables = loadmat(path)
    structs = {
        name: {field: value[field].flat[0] for field in value.dtype.names}
        for name, value in variables.items()
        if isinstance(value, np.ndarray) and value.size == 1 and "bus" in (value.dtype.names or ())
    }
    return _document(_only_case(structs, variables))


def _only_case(structs: dict[str, dict[str, Any]], variables: dict[str, Any]) -> dict[str, Any]:
    if len(structs) > 1:
        refuse(None, f"The file has several cases ({', '.join(structs)}). Save one alone.")
    return next(iter(structs.values()), variables)


def _document(fields: dict[str, Any]) -> tuple[Row, list[Notice]]:
    values = {
        name: _value(value) for name, value in fields.items() if isinstance(value, np.ndarray)
    }
    return matpower_document(Case(None, values, {}))


def _hdf5_fields(file: hdf5.Hdf5File) -> dict[str, Any]:
    variables = {n: item for n, item in file.members(file.root).items() if not n.startswith("#")}
    groups = {name: file.members(item) for name, item in variables.items() if file.is_group(item)}
    fields = _only_case({n: group for n, group in groups.items() if "bus" in group}, variables)
    return {name: _hdf5_array(file, item) for name, item in fields.items()}


def _hdf5_array(file: hdf5.Hdf5File, item: Any, in_cell: bool = False) -> Any:
    """As `loadmat` gives it. A struct, a sparse matrix or an object is no table."""
    kind = hdf5.text_of(item.attrs.get("MATLAB_class", ""))
    if item.attrs.get("MATLAB_empty"):
        return np.zeros((0, 0), dtype=str if kind == "char" else float)
    if file.is_group(item) or kind not in _ARRAY_CLASSES or (in_cell and kind == "cell"):
        return np.zeros(1, dtype=str if in_cell else "V1")
    array = np.atleast_2d(file.values(item)).T  # MATLAB's order is by column
    if kind == "char":
        return np.array([row.astype("<u2").tobytes().decode("utf-16-le") for row in array])
    if kind != "cell":
        return array
    cells = np.empty(array.shape, dtype=object)
    for place, reference in np.ndenumerate(array):
        cells[place] = _hdf5_array(file, file.root[reference], in_cell=True)
    return cells


def _value(array: Any) -> Any:
    if array.dtype.kind in "biuf":
        return array.astype(float)
    if array.dtype.kind in "UO":
        texts = ["".join(map(str, np.ravel(cell))) for cell in array.flat]
        if array.dtype.kind == "U" and len(texts) == 1:
            return texts[0]
        return np.array(texts, dtype=object).reshape(len(array), -1).tolist() if texts else []
    return None


def _require_room(content: bytes) -> None:
    position, size = _HEADER_BYTES, 0
    order = "<" if content[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    while position + 8 <= len(content):
        kind, length = struct.unpack_from(f"{order}II", content, position)
        packed, stream = content[position + 8 : position + 8 + length], zlib.decompressobj()
        while kind == _COMPRESSED and (piece := stream.decompress(packed, MB)):
            require_room(size := size + len(piece))
            packed = stream.unconsumed_tail
        position += 8 + length

"""NumPy's .npy format, checked from its header before any data is read. Never a pickle."""

import io
from tokenize import TokenError

import numpy as np
from numpy.lib import format as npy

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Floats
from workbench.projector.limits import check_size

MAGIC = b"\x93NUMPY"


def read_npy(content: bytes, name: str) -> Floats:
    damaged = WorkbenchError(f"{name} is not a .npy file, or it is damaged or cut short.")
    file = io.BytesIO(content)
    try:
        first_version = npy.read_magic(file) == (1, 0)
        read_header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
    except (ValueError, TypeError, SyntaxError, TokenError):
        raise damaged from None
    if dtype.hasobject:
        raise WorkbenchError(
            f"{name} holds pickled Python objects, which are never opened because they can run "
            "code. Save a plain array of numbers."
        )
    if dtype.kind not in "fiub":
        raise WorkbenchError(f"{name} holds values of type {dtype}, not real numbers.")
    if len(shape) != 2:
        raise WorkbenchError(
            f"{name} has the shape {shape}. It needs two axes: points, then dimensions."
        )
    check_size(shape[0], shape[1])
    try:
        values: Floats = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError):
        raise damaged from None
    return values

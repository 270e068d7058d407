"""NumPy arrays and SciPy matrices of any size, handed to the library in one call."""

from __future__ import annotations

from ctypes import c_long
from typing import Any

from ._entries import DOUBLE_BITS, SINGLE_BITS
from ._errors import Error
from ._library import call, encode

_BITS = {"float64": DOUBLE_BITS, "float32": SINGLE_BITS}


def is_array(value: object) -> bool:
    """Whether it has a type whose numbers are all doubles, or small enough to be."""
    array: Any = value
    if not hasattr(array, "dtype") or not hasattr(array, "ndim"):
        return False
    if array.dtype.kind in "iu":
        array = array.tocoo().data if hasattr(array, "tocoo") else array
        return bool(array.size == 0 or -(2**53) <= int(array.min()) <= int(array.max()) <= 2**53)
    return array.dtype.name in _BITS


def set_array(setup: int, name: str, array: Any) -> None:
    import numpy

    if array.ndim > 2:
        raise Error(f"`{name}`: expected a matrix or a vector, not {array.ndim} dimensions")
    places: tuple[Any, ...]
    if hasattr(array, "tocoo"):
        array = array.tocoo()
        places, values = (array.row, array.col), array.data
    else:
        if isinstance(array, numpy.ma.MaskedArray) and array.mask.any():
            raise Error(f"`{name}`: some entries are masked")
        array = numpy.atleast_2d(numpy.asarray(array))
        places = numpy.nonzero(array)
        values = array[places]
    bits = _BITS.get(array.dtype.name, 0)
    lists = [numpy.ascontiguousarray(indices, c_long) for indices in places]
    lists.append(numpy.ascontiguousarray(values, float))
    shape = (1, *array.shape)[-2:]
    addresses = [numbers.ctypes.data for numbers in lists]
    call("sbp_setup_entries", setup, encode(name), *shape, len(values), *addresses, bits)

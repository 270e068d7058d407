"""Writes handles-v73.mat with h5py, in the layout that MATLAB gives version 7.3."""

import h5py
import numpy


def tag(item, kind, **attributes):
    item.attrs.update(MATLAB_class=numpy.bytes_(kind), **attributes)
    return item


def dense(group, name, values, kind="double", dtype="f8", **attributes):
    tag(group.create_dataset(name, data=numpy.array(values, dtype).T), kind, **attributes)


def sparse(group, name, **parts):
    tag(group.create_group(name), "double", MATLAB_sparse=numpy.uint64(3)).update(parts)


def handle(group, name):
    item = tag(group.create_group(name), "function_handle", MATLAB_object_decode=1)
    dense(item, "separator", [[47]], "char", "u2")


with h5py.File("handles-v73.mat", "w", userblock_size=512) as file:
    file.create_group("#refs#")
    handle(file, "f")
    ops = tag(file.create_group("ops"), "struct")
    handle(ops, "D2")
    dense(ops, "H", [[0.5, 1.5]], "single", "f4")
    dense(file, "x", [[1, 2, 3], [4, 5, 6]])
    dense(file, "whole", [[-1, 2]], "int16", ">i2")
    dense(file, "title", [[72, 105]], "char", "u2")
    dense(file, "cube", [[[1]]])
    dense(file, "none", [0, 0], dtype="u8", MATLAB_empty=1)
    dense(file, "z", [[(1, 2)]], dtype=[("real", "f8"), ("imag", "f8")])
    sparse(file, "sparse", jc=numpy.uint64([0, 1, 2]), ir=numpy.uint64([2, 0]), data=[8.0, 7.0])
    sparse(file, "zeros", jc=numpy.uint64([0, 0, 0]))
with open("handles-v73.mat", "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\x00\x02IM")

"""Writes the files beside it, with the libraries that users write theirs with: python3 make_fixtures.py"""
import gzip
import os

import anndata
import h5py
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse
from PIL import Image

os.chdir(os.path.dirname(os.path.abspath(__file__)))
points = np.array([[1, 2], [3, 0], [200, 6]], float)
volume = np.arange(24.0).reshape(2, 3, 4)


def pack(name):
    with open(name, "rb") as plain, open(name + ".gz", "wb") as packed:
        packed.write(gzip.compress(plain.read(), mtime=0))
    os.remove(name)


with h5py.File("arrays.h5", "w", libver="latest") as f:
    f["plain"] = points
    f["group/unsigned"] = points.astype("u1")
    f["big"] = points.astype(">f4")
    f["volume"] = volume
    f["soft"] = h5py.SoftLink("/plain")
    f["group/cycle"] = f["/"]
    f["outside"] = h5py.ExternalLink("other.h5", "/x")
    f["complex"] = points * 1j
    f.create_dataset("gzip", data=points, chunks=(2, 1), compression="gzip", shuffle=True)
    f.create_dataset("lzf", data=points, compression="lzf")
    f.create_dataset("summed", data=np.array([1234.5, 2, 3]), fletcher32=True)
    f.create_dataset("wide", data=points, chunks=(1, 1), maxshape=(3, None))
    f.create_dataset("holes", (4, 2), "f8", chunks=(2, 2), maxshape=(None, None), fillvalue=7)[2:] = 1
    f.create_dataset("huge", (40000, 40000), "f8", chunks=(100, 100))
    f["packed"] = (2 * (points - 10)).astype("i2")
    f["packed"].attrs.update(scale_factor=0.5, add_offset=10.0)
    f["missing"] = np.array([1, 9.96921e36], "f4")
    f["missing"].attrs["_FillValue"] = np.array([9.96921e36], "f4")
pack("arrays.h5")

cells = anndata.AnnData(scipy.sparse.csr_matrix(points), obs=pd.DataFrame({"kind": list("aab")}, index=list("uvw")))
cells.obsm["X_pca"] = points
cells.obsm["frame"] = pd.DataFrame(points, index=cells.obs_names, columns=["b", "a"])
cells.layers["columns"] = scipy.sparse.csc_matrix(points)
cells.write("cells.h5ad")
pack("cells.h5ad")

days = anndata.AnnData(obsm={"X_pca": np.arange(4.0)[:, None]}, obs=pd.DataFrame({
    "day": [10, 2.5, 10, 2],
    "number": pd.Categorical([10, 2, 10, 9], [10, 9, 2]),
    "text": pd.Categorical(["10", "2", "10", "9"]),
    "stage": pd.Categorical(["late", "early", "late", "mid"], ["unseen", "early", "mid", "late"], ordered=True),
    "gap": pd.Categorical(["a", None, "b", "a"]),
    "nullable": pd.array([1, 2, None, 2], "Int64"),
    "growth": [1.0, 4, 3, 4]}, index=list("pqrs")))
days.write("days.h5ad")
pack("days.h5ad")

# MATLAB 7.3 has a user block, and stores the axes in reverse.
with h5py.File("v73.mat", "w", userblock_size=512) as f:
    for name, array, kind in ("X", points, "double"), ("V", volume, "double"), ("title", points.astype("u2"), "char"):
        f[name] = array.T
        f[name].attrs["MATLAB_class"] = np.bytes_(kind)
with open("v73.mat", "r+b") as f:
    f.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
pack("v73.mat")

scipy.io.savemat("v7.mat", {
    "X": points, "V": volume, "bytes": points.astype("u1"), "top": np.array([[2**63]], "u8"), "row": points[:, 0],
    "wide": points.T, "s": {"p": points}, "c": np.array(["a", points], object), "complex": points * 1j,
    "sparse": scipy.sparse.csc_matrix(points)}, do_compression=True)
scipy.io.savemat("one.mat", {"X": points}, do_compression=True)
scipy.io.savemat("v4.mat", {"X": points}, format="4")

# Layouts that are written by hand, as their writers are old or not in Python.
with h5py.File("layouts.h5", "w") as f:
    # AnnData 0.7 keeps the values of a categorical column beside its codes, and later versions in a group with them.
    f["obs/__categories/day"] = f["obs/stage/categories"] = np.array([10, 10.5, 11])
    f["obs/day"] = f["obs/stage/codes"] = np.array([2, 0, 1], "i1")
    f["obs/stage"].attrs["encoding-type"] = "categorical"
    f["obs/__categories/kind"], f["obs/kind"] = np.array([b"a", b"b"]), np.array([1, 0, 1], "i1")
    tenx = scipy.sparse.csc_matrix(points.T)
    for part in "data", "indices", "indptr", "shape":
        f["matrix/" + part] = getattr(tenx, part)
    f["level"] = np.array([200, 130, 7], "u1").view("i1")
    f["gap"] = np.array([200, 255], "u1").view("i1")
    f["level"].attrs["_Unsigned"] = f["gap"].attrs["_Unsigned"] = "true"
    f["gap"].attrs["_FillValue"] = np.int8(-1)
    # Cell i has a count of 1 for every hundredth gene from gene i % 100 on. The second matrix lies about its genes.
    for name, genes in ("X", 10000), ("layers/lying", 800000):
        group = f.create_group(name)
        group.attrs.update({"encoding-type": "csr_matrix", "shape": (2600, genes)})
        counts = {"data": np.ones(260000, "f4"), "indptr": np.arange(0, 260001, 100),
                  "indices": (np.arange(2600)[:, None] % 100 + np.arange(0, 10000, 100)).ravel().astype("i4")}
        for part, values in counts.items():
            group.create_dataset(part, data=values, chunks=values.shape, compression="gzip", shuffle=True)
pack("layouts.h5")

scipy.io.savemat("plain.mat", {"X": points, "s": {"p": points}, "c": np.array(["a", points], object)})

# Two flat blocks, which JPEG keeps exactly.
inks = Image.new("CMYK", (16, 8), (0, 0, 0, 51))
inks.paste((255, 51, 0, 0), (8, 0, 16, 8))
inks.save("image/cmyk.jpg", quality=100)

"""paraview_dump.py FILE.xmf OUT.npz: all that ParaView's reader gives, as TIME/BLOCK/ARRAY.

It is a program of its own because ParaView and h5py link different builds of HDF5.
"""
import sys
from typing import Any

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy


def dump(path: str) -> dict[str, Any]:
    reader = simple.XDMFReader(FileNames=[path])
    reader.UpdatePipelineInformation()
    found: dict[str, Any] = {"time": np.array(reader.TimestepValues, ndmin=1)}
    for step, time in enumerate(found["time"]):
        reader.UpdatePipeline(float(time))
        blocks = reader.GetClientSideObject().GetOutputDataObject(0)
        for k in range(blocks.GetNumberOfBlocks()):
            block = blocks.GetBlock(k)
            stem = f"{step}/{blocks.GetMetaData(k).Get(blocks.NAME())}"
            found[f"{stem}/points"] = [block.GetPoint(p) for p in range(block.GetNumberOfPoints())]
            found[f"{stem}/corners"] = block.GetCell(0).GetNumberOfPoints()
            arrays = block.GetPointData()
            for a in range(arrays.GetNumberOfArrays()):
                found[f"{stem}/{arrays.GetArrayName(a)}"] = vtk_to_numpy(arrays.GetArray(a)).copy()
    return found


if __name__ == "__main__":
    np.savez(sys.argv[2], **dump(sys.argv[1]))

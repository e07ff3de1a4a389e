"""Times Open CASCADE on STEP and IGES files, for tools/bench.

Arguments are pairs of a file and a tolerance. Prints one JSON list, with the milliseconds of
reading, of meshing, and of meshing again at half the tolerance, and the first mesh's triangles.
"""

import json
import sys
import time
from collections.abc import Callable
from functools import partial

from OCP.BRep import BRep_Tool
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepTools import BRepTools
from OCP.IGESControl import IGESControl_Reader
from OCP.Message import Message
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Shape

ANGULAR_DEFLECTION = 0.5


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return (time.perf_counter() - start) * 1e3


def mesh(shape: TopoDS_Shape, tolerance: float) -> None:
    relative, parallel = False, True
    BRepMesh_IncrementalMesh(shape, tolerance, relative, ANGULAR_DEFLECTION, parallel)


def triangles(shape: TopoDS_Shape) -> int:
    total, faces = 0, TopExp_Explorer(shape, TopAbs_FACE)
    while faces.More():
        part = BRep_Tool.Triangulation_s(TopoDS.Face(faces.Current()), TopLoc_Location())
        total += part.NbTriangles() if part else 0
        faces.Next()
    return total


def measure(path: str, tolerance: float) -> dict[str, float]:
    is_step = path.lower().endswith((".stp", ".step"))
    reader = STEPControl_Reader() if is_step else IGESControl_Reader()
    read = timed(lambda: (reader.ReadFile(path), reader.TransferRoots()))
    shape = reader.OneShape()
    first = timed(partial(mesh, shape, tolerance))
    count = triangles(shape)
    BRepTools.Clean_s(shape)
    again = timed(partial(mesh, shape, tolerance / 2))
    return {"read": read, "mesh": first, "again": again, "triangles": count}


def main() -> None:
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    pairs = zip(sys.argv[1::2], sys.argv[2::2], strict=True)
    print(json.dumps([measure(path, float(tolerance)) for path, tolerance in pairs]))


if __name__ == "__main__":
    main()

"""Times another mesher on the files that `cargo xtask bench` exports, and prints a JSON object.

    python3 meshers.py tetgen|ftetwild FOLDER

The folder has `surfaces.ply` and `volume.mtx`. The object is empty if the mesher is not installed.
"""

import json
import os
import sys
import time
from pathlib import Path


def tetgen_rate(folder: Path, element_volume: float) -> dict[str, float]:
    """A quality mesh of one part, with elements of about this mean volume."""
    import meshio
    import tetgen

    surface = meshio.read(folder / "surfaces.ply")
    mesher = tetgen.TetGen(surface.points, surface.cells_dict["triangle"])
    # Its elements come out at about half of the bound.
    switches = f"pq1.414a{2 * element_volume:.20f}Q"
    start = time.perf_counter()
    elements = mesher.tetrahedralize(switches=switches)[1]
    return {"seconds": time.perf_counter() - start, "elements": len(elements)}


def ftetwild_job(folder: Path, volume: float) -> dict[str, float]:
    """One mesh of all parts at the default settings, and how far its volume is from this one."""
    import meshio
    import numpy as np
    import pytetwild

    surface = meshio.read(folder / "surfaces.ply")
    start = time.perf_counter()
    points, elements = pytetwild.tetrahedralize(surface.points, surface.cells_dict["triangle"])[:2]
    seconds = time.perf_counter() - start
    edges = points[elements[:, 1:]] - points[elements[:, :1]]
    found = float(np.abs(np.linalg.det(edges)).sum()) / 6
    return {"seconds": seconds, "error": abs(found / volume - 1)}


def main() -> None:
    task = {"tetgen": tetgen_rate, "ftetwild": ftetwild_job}[sys.argv[1]]
    folder = Path(sys.argv[2]).resolve()
    volume = float((folder / "volume.mtx").read_text().split()[-1])
    # Both meshers print to standard output, and leave files where they run.
    os.chdir(folder)
    with os.fdopen(os.dup(1), "w") as output:
        os.dup2(2, 1)
        try:
            json.dump(task(folder, volume), output)
        except ImportError:
            output.write("{}")


if __name__ == "__main__":
    main()

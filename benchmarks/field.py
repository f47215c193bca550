"""The `field` matrices against NGSolve in 3D, at our accuracy and at two coarser ones."""

from functools import partial

import numpy as np
from finite_elements import Setting, cheapest, search, tank_3d
from measure import best_time, duration, example_geometry, forget, met, print_table, worst_error

from geometry.field.surroundings import field_inductances
from geometry.shapes import Array

TARGET = 3000
REFERENCE = Setting(order=10, divisions=1, grading=0.9)
MESHES = (1, 0.9), (4, 0.6), (6, 0.9), (8, 0.9)
COARSER = 2e-3, 5e-3


def main() -> None:
    frame, rings = example_geometry()

    def matrices() -> Array:
        forget()
        found = field_inductances(frame, rings, np.eye(len(rings)))
        return np.array([found.positive, found.zero])

    model = partial(tank_3d, frame, rings)
    reference = model(REFERENCE)
    seconds, error = best_time(matrices), worst_error(matrices(), reference)
    trials = search(model, reference, error, MESHES)
    rows = [["`field`", f"{error:.3%}", duration(seconds), "1", ""]]
    for tolerance in (error, *COARSER):
        theirs = cheapest(model, trials, tolerance)
        ratio = theirs.seconds / seconds
        verdict = f"{TARGET}: {met(ratio >= TARGET)}" if tolerance == error else ""
        name = f"NGSolve 3D within {tolerance * 100:.2g}%, {theirs.setting}"
        rows.append([name, f"{theirs.error:.3%}", duration(theirs.seconds), f"{ratio:.0f}", verdict])
    print_table(["Solver", "Error", "Time", "Ratio", "Target"], rows)


if __name__ == "__main__":
    main()

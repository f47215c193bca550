"""The `field` matrices against NGSolve in 3D, in a tank of ideal iron and in one of steel."""

from functools import partial
from math import inf, pi

import numpy as np
from finite_elements import Setting, cheapest, search, tank_3d
from measure import best_time, duration, example_geometry, forget, print_table, worst_error

from geometry.field.surroundings import field_inductances
from geometry.field.tank import TankField
from geometry.shapes import Array
from geometry.tank_wall import IDEAL, Sheet, Wall

REFERENCE = Setting(order=9, divisions=1, grading=0.9)
MESHES = (1, 0.9), (4, 0.6), (6, 0.9), (8, 0.9)
TOLERANCE = 2e-3
WALLS = {"Ideal iron": IDEAL, "Steel": Wall((Sheet(6e6, 300),), inf).depth(0.0, 100 * pi)}


def matrices(depth: complex, is_new: bool = True) -> Array:
    if is_new:
        forget()
    sources = np.eye(len(RINGS))
    ideal = field_inductances(FRAME, RINGS, sources)
    if depth == IDEAL:
        return np.array([ideal.positive, ideal.zero])
    tank = TankField(FRAME, RINGS, sources)
    return np.array([ideal.positive + tank.positive(depth).real, ideal.zero + tank.zero(depth)[0].real])


def row(wall: str, depth: complex) -> list[str]:
    model = partial(tank_3d, FRAME, RINGS, depth)
    reference = model(REFERENCE)
    theirs = cheapest(model, search(model, reference, TOLERANCE, MESHES), TOLERANCE)
    times = [best_time(partial(matrices, depth, is_new)) for is_new in (True, False)]
    ours = (f"{duration(seconds)}, {theirs.seconds / seconds:.0f} times" for seconds in times)
    error = f"{worst_error(matrices(depth), reference):.3%}"
    return [wall, f"{duration(theirs.seconds)}, {theirs.error:.2%}, {theirs.setting}", error, *ours]


FRAME, RINGS = example_geometry()

if __name__ == "__main__":
    header = ["Wall", "NGSolve within 0.2 %", "Our error", "A new core and tank", "New coils in the same ones"]
    print_table(header, [row(wall, depth) for wall, depth in WALLS.items()])

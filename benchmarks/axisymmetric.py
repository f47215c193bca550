"""The `axisymmetric` matrix against NGSolve in 2D, both within 1e-4."""

from functools import partial

import numpy as np
from finite_elements import cheapest_2d, window_2d
from measure import best_times, duration, example_geometry, met, print_table, worst_error

from geometry.field.axisymmetric import solve_between
from geometry.shapes import Array

TOLERANCE, TARGET = 1e-4, 100
REFINEMENTS = 0.3, 0.4, 0.5, 0.6, 0.8, 1.0


def main() -> None:
    frame, rings = example_geometry()
    window, sources = (frame.limb.radius, frame.window_radius, frame.window_height), np.eye(len(rings))

    def matrix(refine: float) -> Array:
        return solve_between(rings, sources, *window, refine).inductance

    theirs, reference = cheapest_2d(frame, rings, TOLERANCE)
    errors = {refine: worst_error(matrix(refine), reference) for refine in REFINEMENTS}
    coarsest = min(refine for refine, error in errors.items() if error <= TOLERANCE)
    # NGSolve's setting is chosen knowing the answer. So is that of our first row, but not that of the second.
    ours = {f"cheapest setting (refine {coarsest:g})": coarsest, "as a check runs it": 1.0}
    solution, *times = best_times(
        partial(window_2d, frame, rings, theirs.setting), *(partial(matrix, refine) for refine in ours.values())
    )
    solution = min(solution, theirs.seconds)
    rows = [[f"NGSolve 2D, {theirs.setting}", f"{theirs.error:.1e}", duration(solution), "1", ""]]
    for (name, refine), seconds in zip(ours.items(), times, strict=True):
        ratio = solution / seconds
        verdict = f"{TARGET}: {met(ratio >= TARGET and errors[refine] <= TOLERANCE)}"
        rows.append([f"`axisymmetric`, {name}", f"{errors[refine]:.1e}", duration(seconds), f"{ratio:.0f}", verdict])
    print_table(["Solver", "Error", "Time", "Ratio", "Target"], rows)


if __name__ == "__main__":
    main()

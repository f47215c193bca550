"""The field and the forces of currents that the caller chooses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from geometry.field.slices import solve_section, window_section
from geometry.shapes import MM, TOUCHING, Array
from shortcircuit.circuit.unit import Unit
from shortcircuit.withstand.forces import window_forces
from transformer.design.assembly import assemble
from transformer.design.schema import Design
from transformer.files.problems import InputError, Problem, choose_from
from transformer.results.records import ByName


@dataclass(frozen=True)
class CoilForces:
    """Outward and upward positive. The net force is carried at the end that it points to."""

    radial_kn: float
    axial_kn: float
    heights_mm: tuple[float, ...]
    compression_kn: tuple[float, ...]


def _ampere_turns(unit: Unit, currents_a: Mapping[str, float]) -> Array:
    """[ring], on the principal tap. Each coil's current is uniform, a foil's too."""
    names = [coil.name for coil in unit.coils]
    problems = [
        Problem(f"currents_a.{n}", None, f"no such coil; {choose_from(n, names)}") for n in currents_a if n not in names
    ]
    currents = np.array([currents_a.get(name, 0.0) for name in names], float)[unit.ring_coil]
    ampere_turns: Array = currents * unit.ring_turns * abs(unit.activity[0])[unit.ring_source]
    if not abs(ampere_turns.sum()) <= 1e-3 * abs(ampere_turns).sum():
        problems.append(
            Problem("currents_a", None, f"{ampere_turns.sum():.6g} ampere-turns are left over; make them balance")
        )
    if problems:
        raise InputError(problems)
    return ampere_turns


def flux_density(
    design: Design, radius_mm: Sequence[float], height_mm: Sequence[float], currents_a: Mapping[str, float]
) -> tuple[Array, Array]:
    """B_r and B_z in tesla, each [radius, height], in the window. Raises InputError.

    A radius runs along the row from the limb's centre, and a height from the bottom yoke.
    """
    unit = assemble(design).unit
    frame = unit.frame
    r = frame.radius_at(0) + MM * np.array(radius_mm, float, ndmin=1)
    z = MM * np.array(height_mm, float, ndmin=1)
    spans = (
        ("radius_mm", r, frame.limb.radius, frame.window_radius, frame.radius_at(0)),
        ("height_mm", z, 0, frame.window_height, 0),
    )
    if problems := [
        Problem(name, None, f"must lie in the window, from {(low - zero) / MM:g} to {(high - zero) / MM:g}")
        for name, values, low, high, zero in spans
        if not ((values >= low - TOUCHING) & (values <= high + TOUCHING)).all()
    ]:
        raise InputError(problems)
    solution = solve_section(frame, unit.rings, _ampere_turns(unit, currents_a)[:, None], window_section(frame))
    return solution.flux_density(np.ones(1), r, z)


def coil_forces(design: Design, currents_a: Mapping[str, float]) -> Mapping[str, CoilForces]:
    """In the window, without misalignment. Raises InputError."""
    unit = assemble(design).unit
    slices = unit.slicing.whole
    radial, axial = (force / 1e3 for force in window_forces(unit, _ampere_turns(unit, currents_a)))
    tops = slices.levels(unit.blocks)[1]
    found = {}
    for number, coil in enumerate(unit.coils):
        part = unit.block_coil[slices.ring] == number
        below = np.concatenate([[0], axial[part].cumsum()])
        heights, compression = np.array([coil.bottom, *tops[part]]) / MM, below + max(-below[-1], 0)
        found[coil.name] = CoilForces(
            float(radial[part].sum()), float(below[-1]), tuple(heights.tolist()), tuple(compression.tolist())
        )
    return ByName(found)

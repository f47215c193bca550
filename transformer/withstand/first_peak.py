"""One fault frozen at one instant, on its most loaded limb: what the drawings show."""

from dataclasses import dataclass

import numpy as np

from geometry.field.slices import Slices, solve_section, window_section
from geometry.shapes import Array
from shortcircuit.circuit.faults import Case
from shortcircuit.withstand.forces import window_forces
from transformer.files.keys import plain_key
from transformer.files.problems import InputError, Problem, choose_from
from transformer.results.wording import tap_name, words
from transformer.withstand.calculation import Study
from transformer.withstand.fault_duty import source_peaks


@dataclass(frozen=True, eq=False)
class Snapshot:
    """In the window, with no misalignment, when the ampere-turns are at their largest. SI units."""

    title: str
    ampere_turns: Array  # [ring]
    r: Array
    z: Array
    flux: Array  # [r, z]
    flux_density: Array  # [r, z]
    slices: Slices  # of the blocks
    radial: Array  # [slice]
    axial: Array


def choose_case(study: Study, at: str | None = None, kind: str | None = None, tap: int | None = None) -> int:
    """The case that fits what is asked for and is otherwise closest to the governing one."""
    unit, governing = study.model.unit, study.result.governing
    labels = [
        (unit.windings[c.winding].name, c.kind, unit.tap_numbers[c.tap])
        for c in study.duty.cases[: study.duty.reported]
    ]
    fitting, problems = list(range(len(labels))), []
    for place, (key, wanted) in enumerate((("at", at), ("fault", kind), ("tap", tap))):
        if wanted is not None:
            narrowed = [i for i in fitting if plain_key(labels[i][place]) == plain_key(wanted)]
            if not narrowed:
                choices = dict.fromkeys(str(labels[i][place]) for i in fitting)
                problems.append(Problem(key, wanted, f"no such fault here; {choose_from(str(wanted), choices)}"))
            fitting = narrowed or fitting
    if problems:
        raise InputError(problems)
    usual = (governing.at, governing.kind, governing.tap) if governing else (None, None, 0)
    load = study.duty.forces.radial.outward.sum(axis=1)
    return max(
        fitting,
        key=lambda i: (load[i] > 1e-6 * load.max(), *(a == b for a, b in zip(labels[i], usual, strict=True)), load[i]),
    )


def snapshot(study: Study, number: int, points: tuple[int, int] = (90, 140)) -> Snapshot:
    unit, frame = study.model.unit, study.model.unit.frame
    case: Case = study.duty.cases[number]
    peaks = source_peaks(unit, [case], study.duty.peak_factors[number : number + 1])[0]
    ampere_turns = peaks * unit.sources.sum(axis=0)
    limb = int((abs(ampere_turns) ** 2).sum(axis=1).argmax())
    conductors = study.duty.circuit.losses.conductors
    per_ampere = unit.sources if conductors is None or conductors.ampere_turns is None else conductors.ampere_turns
    in_rings = (per_ampere @ peaks[limb] * np.exp(-0.5j * np.angle((ampere_turns[limb] ** 2).sum()))).real
    # Either sign gives the same forces. This one makes the ampere-turn diagram rise.
    enclosed = in_rings.cumsum()
    sources = in_rings[:, None] * np.sign(enclosed[abs(enclosed).argmax()] or 1)

    section, currents = window_section(frame), np.ones(1)
    solution = solve_section(frame, unit.rings, sources, section)
    r, z = (
        np.linspace(frame.limb.radius, section.outer_radius, points[0]),
        np.linspace(0, frame.window_height, points[1]),
    )
    title = f"{words(case.kind)} at {unit.windings[case.winding].name}"
    title += f", tap {tap_name(unit.tap_numbers[case.tap])}" if len(unit.activity) > 1 else ""
    density = np.hypot(*solution.flux_density(currents, r, z))
    radial, axial = window_forces(unit, sources[:, 0])
    return Snapshot(
        title=title,
        ampere_turns=sources[:, 0],
        r=r,
        z=z,
        flux=solution.flux(currents, r, z),
        flux_density=density,
        slices=unit.slicing.whole,
        radial=radial,
        axial=axial,
    )

"""The same geometry in NGSolve, meshing included, and the search for its cheapest setting.

Both models return the inductances per turn² of one limb's coils, on a core of infinite permeability.
Only balanced ampere-turns have a meaning in them.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import inf, pi, sqrt
from time import perf_counter
from typing import Any

import ngsolve as ng
import numpy as np
from measure import best_times, worst_error
from netgen import geom2d, occ

from geometry.field.plan import YOKE_OVERHANG
from geometry.shapes import MU0, Array, Frame, Rings
from geometry.tank_wall import IDEAL

ng.SetNumThreads(1)
# Seconds by which a single run may be delayed by the machine.
JITTER = 0.05


@dataclass(frozen=True)
class Setting:
    order: int
    divisions: float  # the window's height over the largest element
    grading: float  # Netgen's: near 1, elements grow quickly away from small features

    def __str__(self) -> str:
        return f"order {self.order}, size H/{self.divisions:g}, grading {self.grading:g}"


def _mutual_energies(stiffness: Any, free: Any, loads: list[Any]) -> Array:
    """[load, load]: fᵀ·K⁻¹·f, from one factorisation."""
    inverse = stiffness.mat.Inverse(free, inverse="sparsecholesky")
    solutions = [(inverse * load).Evaluate() for load in loads]
    return np.array([[load.InnerProduct(solution, conjugate=False) for solution in solutions] for load in loads])


def window_2d(frame: Frame, rings: Rings, setting: Setting) -> Array:
    """[coil, coil], from ψ = r·A in the window: −div(grad ψ / r) = μ0·J."""
    drawing = geom2d.SplineGeometry()
    drawing.AddRectangle((frame.limb.radius, 0), (frame.window_radius, frame.window_height))
    for i in range(len(rings)):
        corners = (rings.inner[i], rings.bottom[i]), (rings.outer[i], rings.top[i])
        drawing.AddRectangle(*corners, leftdomain=i + 2, rightdomain=1)
        drawing.SetMaterial(i + 2, f"coil{i}")
    mesh = ng.Mesh(drawing.GenerateMesh(maxh=frame.window_height / setting.divisions, grading=setting.grading))
    space = ng.H1(mesh, order=setting.order)
    psi, test = space.TnT()
    stiffness = ng.BilinearForm(1 / ng.x * ng.grad(psi) * ng.grad(test) * ng.dx, symmetric=True).Assemble()
    free = space.FreeDofs()
    free.Clear(0)  # a uniform ψ is no field
    loads = [ng.LinearForm(test * ng.dx(f"coil{i}")).Assemble().vec for i in range(len(rings))]
    areas = rings.width * rings.height
    return np.asarray(2 * pi * MU0 * _mutual_energies(stiffness, free, loads) / np.outer(areas, areas))


def _quarter_tank(frame: Frame, rings: Rings, setting: Setting) -> Any:
    """The air at x > 0 and y > 0. All of a limb's coils are one solid, which spares the mesh their gaps."""
    tank, radius, height = frame.tank, frame.limb.radius, frame.window_height
    lid = (tank.height - height) / 2
    quarter = occ.Box((0, 0, -lid), (tank.length / 2, tank.width / 2, height + lid))
    quarter.faces.name = "tank"
    quarter.faces.Min(occ.X).name, quarter.faces.Min(occ.Y).name = "middle", "mirror"
    x, y = frame.pitch + radius + YOKE_OVERHANG, radius + YOKE_OVERHANG
    core = [occ.Box((-x, -y, z), (x, y, z + frame.yoke_height)) for z in (-frame.yoke_height, height)]
    core += [occ.Cylinder((centre, 0, 0), occ.Z, radius, height) for centre in (0, frame.pitch)]
    air = quarter
    for part in core:
        part.faces.name = "iron"
        air = air - part
    solids = []
    for limb, centre in enumerate((0, frame.pitch)):
        coils = occ.Cylinder((centre, 0, rings.bottom[0]), occ.Z, rings.outer.max(), rings.height[0])
        coils.faces.Min(occ.Z).name, coils.faces.Max(occ.Z).name = f"bottom{limb}", f"top{limb}"
        solids.append(air * coils)
        air = air - coils
    mesh = occ.OCCGeometry(occ.Glue([air, *solids])).GenerateMesh(
        maxh=height / setting.divisions, grading=setting.grading, curvaturesafety=1
    )
    return ng.Mesh(mesh).Curve(max(setting.order, 2))


def _enclosed(rings: Rings, coil: int, r: Any, select: Callable[..., Any]) -> Any:
    """The share of a coil's turns that lie outside the radius r."""
    share = (float(rings.outer[coil]) - r) / float(rings.width[coil])
    return select(share - 1, 1, select(share, share, 0))


def tank_3d(frame: Frame, rings: Rings, depth: complex, setting: Setting) -> Array:
    """[positive or zero sequence, coil, coil], for three round limbs whose coils are level with each other.

    H = T − grad φ. T is the axial field of endless coils, each returning through the first, cut off at their
    ends. So φ is driven by the end faces alone, and ∫H² = ∫T² − fᵀ·K⁻¹·f. The wall's `depth` is Z_s/(j·ω·μ0).
    """
    mesh, height, coils = _quarter_tank(frame, rings, setting), float(rings.height[0]), range(1, len(rings))

    def axial(coil: int, r: Any, select: Callable[..., Any]) -> Any:
        return (_enclosed(rings, coil, r, select) - _enclosed(rings, 0, r, select)) / height

    is_real = depth != IDEAL
    space = ng.H1(mesh, order=setting.order, dirichlet="iron" if is_real else "iron|tank", complex=is_real)
    phi, test = space.TnT()
    energy = ng.grad(phi) * ng.grad(test) * ng.dx
    if is_real:
        energy += depth * ng.grad(phi).Trace() * ng.grad(test).Trace() * ng.ds("tank")
    stiffness = ng.BilinearForm(energy, symmetric=True).Assemble()
    loads = []
    for (limb, centre), coil in product(enumerate((0, frame.pitch)), coils):
        drive = axial(coil, ng.sqrt((ng.x - centre) ** 2 + ng.y**2), ng.IfPos).Compile() * test
        # T has kinks inside the elements, hence the dense quadrature.
        top, bottom = (ng.ds(f"{end}{limb}", bonus_intorder=24) for end in ("top", "bottom"))
        loads.append(ng.LinearForm(drive * top - drive * bottom).Assemble().vec)
    even = _mutual_energies(stiffness, space.FreeDofs(), loads)
    odd = _mutual_energies(stiffness, space.FreeDofs() & ~space.GetDofs(mesh.Boundaries("middle")), loads)

    def released(energies: Array, middle_limb: float, end_limb: float) -> Array:
        currents = np.kron([middle_limb, end_limb], np.eye(len(coils)))
        return np.asarray(4 / 3 * currents @ energies.real @ currents.T)  # four quarters, three limbs

    r = np.linspace(frame.limb.radius, rings.outer.max(), 4001)
    fields = np.array([axial(coil, r, lambda sign, a, b: np.where(sign > 0, a, b)) for coil in coils])
    endless = 2 * pi * height * np.trapezoid(fields[:, None] * fields * r, r)
    positive = endless - released(even, 1, -1 / 2) - released(odd, 0, sqrt(3) / 2)
    return MU0 * np.pad([positive, endless - released(even, 1, 1)], ((0, 0), (1, 0), (1, 0)))


@dataclass(frozen=True)
class Trial:
    setting: Setting
    error: float
    seconds: float


def search(
    model: Callable[[Setting], Array], reference: Array, tolerance: float, meshes: Iterable[tuple[float, float]]
) -> list[Trial]:
    """Raise the order on each mesh until it is within `tolerance`, or slower than a setting that was."""
    trials, quickest = [], inf
    for divisions, grading in meshes:
        for order in range(1, 11):
            setting, start = Setting(order, divisions, grading), perf_counter()
            error = worst_error(model(setting), reference)
            trials.append(Trial(setting, error, seconds := perf_counter() - start))
            if error <= tolerance:
                quickest = min(quickest, seconds)
            if error <= tolerance or seconds > quickest + JITTER:
                break
    return trials


def cheapest(model: Callable[[Setting], Array], trials: list[Trial], tolerance: float) -> Trial:
    """One run is a noisy clock, so the leading settings are timed again."""
    accurate = [t for t in trials if t.error <= tolerance]
    leading = [t for t in accurate if t.seconds <= 1.3 * min(t.seconds for t in accurate) + JITTER]
    rounds = 6 if leading[0].seconds < 5 * JITTER else 1
    again = best_times(*(partial(model, t.setting) for t in leading), rounds=rounds)
    timed = [Trial(t.setting, t.error, min(t.seconds, seconds)) for t, seconds in zip(leading, again, strict=True)]
    return min(timed, key=lambda t: t.seconds)


def cheapest_2d(frame: Frame, rings: Rings, tolerance: float) -> tuple[Trial, Array]:
    """The cheapest 2D solution within `tolerance`, and the converged matrix that it was held against."""
    model = partial(window_2d, frame, rings)
    reference = model(Setting(8, 40, 0.3))
    trials = search(model, reference, tolerance, product((1, 2, 3, 4, 6, 8, 12, 16, 24, 32), (0.9, 0.6, 0.3)))
    return cheapest(model, trials, tolerance), reference

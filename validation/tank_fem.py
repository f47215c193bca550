"""3D finite elements for a core in its tank: `python -m validation.tank_fem DESIGN.toml [--forces]` prints JSON.

Needs NGSolve, and shares no code with the product. H = T − grad φ, with T vertical, uniform current
density and a core of ideal iron. The tank is ideal iron at the core's potential, or a thick linear
wall (a surface impedance). Currents are split into parts that are even and odd along the row of
limbs, so a quarter of the tank is enough.

Forces are in kN, for 1e6 ampere-turns in each of the first two windings, with all their coils in
series on one limb. Each place round a turn is scaled as if its field went all the way round.
`worst` is the largest magnitude; `mean` keeps its sign: outward, upward.
"""

import argparse
import json
from collections.abc import Iterator
from itertools import combinations
from math import pi
from pathlib import Path
from typing import Any

import ngsolve as ng  # type: ignore[import-untyped]
import numpy as np

from validation.tank_mesh import Design, quarter_tank

MU0 = 4e-7 * pi
WALLS = ((300, 6.0), (40, 6.0), (1, 35.0))  # relative permeability and MS/m; the last is an aluminium screen
FORCE_WALLS = {"ideal_iron": None, "steel": (40, 6.0)}
INSTANTS: dict[str, list[tuple[float, ...]]] = {  # each limb's current; forces are taken on the limbs at their peak
    "three_phase": [(1, -0.5, -0.5), (-0.5, 1, -0.5)],
    "line_to_line": [(1, -1, 0)],
    "one_limb": [(1, 0, 0), (0, 1, 0)],
    "in_phase": [(1, 1, 1)],
}
PLACES, LEVELS = 13, 121  # round the half turn, and up the coil
ITERATIONS = 2000
NODES, WEIGHTS = np.polynomial.legendre.leggauss(4)


def positive(value: Any) -> Any:
    return ng.IfPos(value, value, 0)


def ramp(value: Any) -> Any:
    return ng.IfPos(value - 1, 1, positive(value))


class Field:
    """The field of any ampere-turns, [limb, coil], whose sum is the same on every limb."""

    def __init__(self, design: Design, mesh: Any, order: int, steel: tuple[float, float] | None) -> None:
        self.design, self.mesh, self.order, self.steel = design, mesh, order, steel
        self.wall = complex(1j * design.omega * MU0 * steel[0] / (steel[1] * 1e6)) ** 0.5 if steel else 0
        self.systems: dict[int, tuple[Any, Any, Any]] = {}

    def system(self, parity: int) -> tuple[Any, Any, Any]:
        if parity not in self.systems:
            fixed = "core_.*" + ("" if self.steel else "|tank") + ("|middle" if parity < 0 else "")
            space = ng.H1(self.mesh, order=self.order, dirichlet=fixed, complex=bool(self.steel))
            u, v = space.TnT()
            terms = ng.grad(u) * ng.grad(v) * ng.dx
            if self.steel:
                depth = self.wall / (1j * self.design.omega * MU0)
                terms += depth * ng.grad(u).Trace() * ng.grad(v).Trace() * ng.ds("tank")
            form = ng.BilinearForm(terms, symmetric=True)
            coarse = ng.Preconditioner(form, "bddc", inverse="sparsecholesky")
            form.Assemble()
            self.systems[parity] = space, form, ng.solvers.CGSolver(form.mat, coarse, tol=1e-8, maxiter=ITERATIONS)
        return self.systems[parity]

    def parts(self, ampere_turns: np.ndarray) -> Iterator[tuple[int, Any, Any]]:
        """Parity, T and φ of the even and the odd part of real ampere-turns."""
        design = self.design
        for parity in (1, -1):
            part = (ampere_turns + parity * ampere_turns[::-1]) / 2
            if abs(part).max() < 1e-12:
                continue
            vertical, on_core = ng.CF(0), {"core_top": ng.CF(float(part[0].sum()))}
            for limb, x in enumerate(design.centres):
                if x < 0:
                    continue
                along = positive(ng.x - x - design.along) + positive(x - ng.x - design.along)
                r, climb = ng.sqrt(along * along + positive(ng.y - design.across) ** 2), ng.CF(0)
                for (inner, outer, bottom, top), current in zip(design.boxes, part[limb].tolist(), strict=True):
                    within = ng.IfPos((ng.z - bottom) * (top - ng.z), current / (top - bottom), 0)
                    vertical += within * ramp((outer - r) / (outer - inner))
                    climb += current * ramp((ng.z - bottom) / (top - bottom))
                on_core[f"core_{limb}"] = climb
            space, form, solver = self.system(parity)
            source, phi = ng.CF((0, 0, vertical)).Compile(), ng.GridFunction(space)
            phi.Set(self.mesh.BoundaryCF(on_core, default=0), definedon=self.mesh.Boundaries("core_.*"))
            load = ng.LinearForm(source * ng.grad(space.TestFunction()) * ng.dx(bonus_intorder=2)).Assemble()
            phi.vec.data += solver * (load.vec - form.mat * phi.vec)
            if solver.iterations >= ITERATIONS:
                raise RuntimeError("conjugate gradients did not converge")
            yield parity, source, phi

    def impedance(self, phasors: np.ndarray) -> complex:
        """The limbs' mean, per turn squared. By reciprocity the real and imaginary currents do not interact."""
        total, tank = 0j, self.mesh.Boundaries("tank")
        for _, source, phi in (*self.parts(phasors.real), *self.parts(phasors.imag)):
            in_air = ng.Integrate(ng.Norm(source - ng.grad(phi)) ** 2, self.mesh, order=2 * self.order + 2)
            on_wall = ng.Integrate(ng.Norm(ng.grad(phi).Trace()) ** 2, self.mesh, definedon=tank, order=2 * self.order)
            total += 1j * self.design.omega * MU0 * in_air + self.wall * on_wall
        return 4 * total / len(phasors)


def tests(field: Field) -> dict[str, dict[str, float]]:
    """Each pair of windings at rated power; on three limbs in a real wall, also each star alone in zero sequence."""
    design, result = field.design, {}
    phases = {1: [1], 2: [1, -1], 3: np.exp(2j * pi / 3 * np.arange(-1, 2))}[len(design.centres)]
    for first, second in combinations(design.windings, 2):
        pattern = design.share(first) - design.share(second)
        z = field.impedance(np.outer(np.array(phases), pattern)) / design.base_ohms(first)
        result[f"{first}/{second}"] = {"x_percent": 100 * z.imag, "tank_loss_w": z.real * design.power}
    for name, letter in design.connection.items():
        if letter == "Y" and design.limbs == 3 and field.steel:
            z = 100 * field.impedance(np.outer(np.ones(3), design.share(name))) / design.base_ohms(name)
            result[f"{name} alone, zero sequence"] = {"x_percent": z.imag, "tank_r_percent": z.real}
    return result


def reactances(design: Design, mesh: Any, order: int) -> dict[str, Any]:
    ideal = {name: test["x_percent"] for name, test in tests(Field(design, mesh, order, None)).items()}
    walls = [
        {
            "steel": {"relative_permeability": steel[0], "conductivity_ms_per_m": steel[1]},
            "tests": tests(Field(design, mesh, order, steel)),
        }
        for steel in WALLS
    ]
    return {"x_percent": {"3d": ideal}, "steel_tank": walls}


def sample_radii(inner: float, outer: float) -> np.ndarray:
    return np.array([inner, *(inner + (outer - inner) * (NODES + 1) / 2), outer])


def sample_points(design: Design) -> np.ndarray:
    """[x y z, limb, coil, place, level, radius]"""
    points = np.empty((3, len(design.centres), len(design.coils), PLACES, LEVELS, len(NODES) + 2))
    for coil, (inner, outer, bottom, top) in enumerate(design.boxes):
        r = sample_radii(inner, outer)
        points[2, :, coil] = np.linspace(bottom, top, LEVELS)[:, None]
        for place in range(PLACES):
            x, y, angle = design.place((inner + outer) / 2, place / (PLACES - 1))
            points[0, :, coil, place] = np.reshape(design.centres, (-1, 1, 1)) + x + r * np.cos(angle)
            points[1, :, coil, place] = y + r * np.sin(angle)
    return points


def coil_forces(design: Design, currents: np.ndarray, coil: int, phi: np.ndarray) -> dict[str, np.ndarray]:
    """By place, from φ [place, level, radius]. J×B is integrated by parts, because φ is smoother than its gradient."""
    inner, outer, bottom, top = design.boxes[coil]
    r, weights = sample_radii(inner, outer)[1:-1], WEIGHTS * (outer - inner) / 2
    scale = MU0 * currents[coil] / ((outer - inner) * (top - bottom)) / 1e3
    faces = phi[..., -1] * design.turn_length(outer) - phi[..., 0] * design.turn_length(inner)
    upward = scale * (faces - 2 * pi * phi[..., 1:-1] @ weights)
    steps = (upward[:, 1:] + upward[:, :-1]) / 2 * (top - bottom) / (LEVELS - 1)
    below = np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0)))
    source = sum(
        current * max(min(top, z2) - max(bottom, z1), 0) / (z2 - z1) * np.clip((r2 - r) / (r2 - r1), 0, 1)
        for (r1, r2, z1, z2), current in zip(design.boxes, currents, strict=True)
    )
    radial = scale * (source - phi[:, -1, 1:-1] + phi[:, 0, 1:-1]) @ (weights * design.turn_length(r))
    # The end that the net force points at carries it.
    return {"axial": below[:, -1], "compression": below.max(axis=1) + np.maximum(-below[:, -1], 0), "radial": radial}


def local_forces(design: Design, mesh: Any, order: int) -> dict[str, Any]:
    """By wall, kind of fault and coil: a list of the forces by place, for each instant and limb at its peak."""
    first, second = list(design.windings)[:2]
    pattern = 1e6 * (design.share(first, phased=False) - design.share(second, phased=False))
    x, y, z = sample_points(design)
    # Just off the mirror planes, so that every point is inside the mesh.
    points = mesh(np.maximum(abs(x), 1e-7).ravel(), np.maximum(y, 1e-7).ravel(), z.ravel())
    result: dict[str, Any] = {}
    for wall, steel in FORCE_WALLS.items():
        field, alone = Field(design, mesh, order, steel), np.zeros((3, *x.shape))
        for limb in range(3):
            for parity, _, phi in field.parts(np.outer(np.eye(3)[limb], pattern)):
                alone[limb] += phi(points).real.reshape(x.shape) * np.where(x < 0, parity, 1)
        for kind, instants in INSTANTS.items():
            result.setdefault(wall, {})[kind] = {
                coil["name"]: [
                    {"currents": instant, "limb": limb}
                    | coil_forces(design, current * pattern, number, np.tensordot(instant, alone[:, limb, number], 1))
                    for instant in instants
                    for limb, current in enumerate(instant)
                    if abs(current) == 1
                ]
                for number, coil in enumerate(design.coils)
            }
    return result


def summary(limbs: list[dict[str, Any]]) -> dict[str, float]:
    result = {}
    for key in ("axial", "compression", "radial"):
        values = np.array([limb[key] for limb in limbs])
        result[f"worst_{key}"] = abs(values).max()
        result[f"mean_{key}"] = np.trapezoid(values.mean(axis=0)) / (PLACES - 1)
    return result


def forces(design: Design, places: dict[str, Any]) -> dict[str, Any]:
    walls = {
        wall: {kind: {name: summary(limbs) for name, limbs in coils.items()} for kind, coils in kinds.items()}
        for wall, kinds in places.items()
    }
    return {"between": list(design.windings)[:2], "walls": walls}


def as_json(values: dict[str, Any], order: int) -> str:
    origin = f"NGSolve, 3D, order {order}, by validation/tank_fem.py."
    rounded = json.loads(json.dumps(values, default=list), parse_float=lambda text: float(f"{float(text):.6g}") + 0.0)
    return json.dumps({"origin": origin, **rounded}, indent=1)


def main() -> None:
    parser = argparse.ArgumentParser(description="3D finite elements for a core in its tank.")
    parser.add_argument("design", type=Path)
    parser.add_argument("--forces", action="store_true", help="local forces on three wound limbs")
    parser.add_argument("--order", type=int, default=3)
    parser.add_argument("--fineness", type=float, default=1, help="divides the size of the elements")
    options = parser.parse_args()
    design = Design(options.design)
    if options.forces and len(design.centres) != 3:
        parser.error("--forces needs three wound limbs")
    mesh, order = quarter_tank(design, options.fineness), options.order
    values = forces(design, local_forces(design, mesh, order)) if options.forces else reactances(design, mesh, order)
    print(as_json(values, order))


if __name__ == "__main__":
    main()

"""Time-harmonic 2D finite elements for the designs in cases/eddy: `python -m validation.eddy_fem [NAME...]`.

Needs NGSolve, and rewrites each design's .json. It shares no code with the product. The unknown is
ψ = r·A, with ideal iron at the limb, both yokes and the next limb. The first winding carries its
rated current and the second is shorted.

A coil with `construction.radial_conductors` is modelled turn by turn, each turn a solid conductor
with J = σ·(U/2π − jω·ψ)/r. So is one with no `width_mm`, from its layers and ducts.
Any other coil has a uniform current density.
"""

import json
import sys
import tomllib
from dataclasses import dataclass
from itertools import pairwise, product
from math import pi
from pathlib import Path
from typing import Any

import ngsolve as ng
import numpy as np
from ngsolve.meshes import MakeStructured2DMesh

CASES = Path(__file__).parent / "cases" / "eddy"
MU0 = 4e-7 * pi
RESISTIVITY = {"copper": 1.7241e-8, "aluminium": 2.8264e-8}  # the designs are stated at 20 °C
ORDER = 4
EDGE = 0.01  # the share of a foil's height that counts as its edge


@dataclass(frozen=True)
class Block:
    """A solid turn, or a whole coil of fine strands."""

    coil: int
    box: tuple[float, float, float, float]  # inner, outer, bottom, top
    turns: float
    conductivity: float  # of a solid turn
    resistance: float  # of a stranded coil
    strand: int = 0  # which of a turn's untransposed conductors it is


def built_blocks(number: int, coil: dict[str, Any]) -> list[Block]:
    """Every conductor of a layer or foil coil. A turn's parallel conductors lie side by side, untransposed."""
    conductor, built, height = coil["conductor"], coil["construction"], coil["height_mm"]
    layers, wide, covering = (
        built.get("layers", coil["turns"]),
        conductor.get("strands", 1),
        conductor.get("insulation_mm", 0),
    )
    ducts = {duct["after_layer"]: duct["width_mm"] for duct in built.get("ducts", [])}
    radial, axial, along = conductor["radial_mm"], conductor.get("axial_mm", height), coil["turns"] // layers
    blocks, start = [], coil["inner_diameter_mm"] / 2
    for layer in range(1, layers + 1):
        for place, turn in product(range(wide), range(along)):
            r, z = start + place * (radial + covering) + covering / 2, coil["bottom_mm"] + height * (turn + 0.5) / along
            is_swapped = built.get("transposition") == "crossed" and turn >= along / 2
            box = r / 1e3, (r + radial) / 1e3, (z - axial / 2) / 1e3, (z + axial / 2) / 1e3
            blocks.append(
                Block(
                    number, box, 1, 1 / RESISTIVITY[conductor["material"]], 0, wide - 1 - place if is_swapped else place
                )
            )
        start += wide * (radial + covering) + ducts.get(layer, built.get("layer_insulation_mm", 0))
    return blocks


def blocks_of(number: int, coil: dict[str, Any]) -> list[Block]:
    inner, bottom = coil["inner_diameter_mm"] / 2e3, coil["bottom_mm"] / 1e3
    if "width_mm" not in coil:
        return built_blocks(number, coil)
    width, height, turns, conductor = coil["width_mm"] / 1e3, coil["height_mm"] / 1e3, coil["turns"], coil["conductor"]
    radial, axial = conductor["radial_mm"] / 1e3, conductor.get("axial_mm", coil["height_mm"]) / 1e3
    resistivity = RESISTIVITY[conductor["material"]]
    across = coil.get("construction", {}).get("radial_conductors")
    if not across:
        resistance = resistivity * turns * pi * (2 * inner + width) / (radial * axial * conductor.get("strands", 1))
        return [Block(number, (inner, inner + width, bottom, bottom + height), turns, 0, resistance)]
    along = turns // across
    radii = inner + width * (np.arange(across) + 0.5) / across - radial / 2
    levels = bottom + height * (np.arange(along) + 0.5) / along - axial / 2
    return [Block(number, (r, r + radial, z, z + axial), 1, 1 / resistivity, 0) for r, z in product(radii, levels)]


def grid(faces: list[float], first: float) -> np.ndarray:
    """A line at every face, and cells that double in size away from each."""
    lines = list(np.unique(np.round(faces, 9)))
    for low, high in pairwise(lines.copy()):
        step = first
        while step < (high - low) / 2.5:
            lines += [low + step, high - step]
            step *= 2
    return np.unique(lines)


def window_mesh(core: dict[str, float], blocks: list[Block]) -> Any:
    limb, boxes = core["diameter_mm"] / 2e3, np.array([block.box for block in blocks])
    r = grid([limb, core["limb_pitch_mm"] / 1e3 - limb, *boxes[:, :2].ravel()], 3e-3)
    z = grid([0, core["window_height_mm"] / 1e3, *boxes[:, 2:].ravel()], 1e-3 if len(blocks) < 100 else 4e-3)

    def place(x: float, y: float) -> tuple[float, float]:
        return r[round(x * (len(r) - 1))], z[round(y * (len(z) - 1))]

    return MakeStructured2DMesh(nx=len(r) - 1, ny=len(z) - 1, mapping=place)


def unit_fields(mesh: Any, blocks: list[Block], omega: float) -> tuple[Any, np.ndarray, np.ndarray]:
    """The space, then [block, unknown] loads and ψ: for one volt round a solid turn, or one ampere in a coil."""
    space, cells = ng.H1(mesh, order=ORDER, complex=True), ng.L2(mesh, order=0)
    r, z = ng.GridFunction(cells), ng.GridFunction(cells)
    r.Set(ng.x)
    z.Set(ng.y)
    r, z = r.vec.FV().NumPy().copy(), z.vec.FV().NumPy().copy()
    masks = np.array([(r > b.box[0]) & (r < b.box[1]) & (z > b.box[2]) & (z < b.box[3]) for b in blocks])
    conductivity, weight = ng.GridFunction(cells), ng.GridFunction(cells)
    conductivity.vec.FV().NumPy()[:] = [b.conductivity for b in blocks] @ masks
    u, v = space.TnT()
    terms = (ng.grad(u) * ng.grad(v) / MU0 + 1j * omega * conductivity * u * v) / ng.x
    form = ng.BilinearForm(terms * ng.dx(bonus_intorder=2), symmetric=True).Assemble()
    free = space.FreeDofs()
    free[0] = False
    inverse = form.mat.Inverse(free, inverse="sparsecholesky")
    loads, fields = [], []
    for block, mask in zip(blocks, masks, strict=True):
        inner, outer, bottom, top = block.box
        weight.vec.FV().NumPy()[:] = mask
        solid, stranded = block.conductivity / (2 * pi * ng.x), block.turns / ((outer - inner) * (top - bottom))
        within = ng.dx(bonus_intorder=2, definedonelements=ng.BitArray(mask.tolist()))
        load = ng.LinearForm(weight * (solid if block.conductivity else stranded) * v * within).Assemble().vec
        loads.append(load.FV().NumPy().copy())
        fields.append((inverse * load).Evaluate().FV().NumPy().copy())
    return space, np.array(loads), np.array(fields)


def direct_resistance(block: Block) -> float:
    inner, outer, bottom, top = block.box
    return block.resistance or 2 * pi / (block.conductivity * (top - bottom) * float(np.log(outer / inner)))


def foil_edges(psi: Any, blocks: list[Block], volts: np.ndarray, current: complex, omega: float) -> dict[str, float]:
    """Current density over its mean, at the worse end: in the edge band of all turns, and at the worst point."""
    nodes, weights = np.polynomial.legendre.leggauss(12)
    bands, peaks = [], []
    for block, volt in zip(blocks, volts, strict=True):
        inner, outer, bottom, top = block.box
        r, depth = (inner + outer) / 2, np.append((nodes + 1) / 2, 1e-6) * EDGE * (top - bottom)
        z = np.concatenate([bottom + depth, top - depth])
        flux = psi(psi.space.mesh(np.full_like(z, r), z)).reshape(2, -1)
        density = block.conductivity * (volt / (2 * pi) - 1j * omega * flux) / r
        density *= (outer - inner) * (top - bottom) / current
        bands.append(density[:, :-1] @ weights / 2)
        peaks.append(abs(density).max())
    return {"edge_band": abs(np.mean(bands, axis=0)).max(), "worst_point": max(peaks)}


def solve(design: dict[str, Any]) -> dict[str, Any]:
    coils, rating, omega = design["coils"], design["rating"], 2 * pi * design["rating"]["frequency_hz"]
    blocks = [block for number, coil in enumerate(coils) for block in blocks_of(number, coil)]
    space, loads, fields = unit_fields(window_mesh(design["core"], blocks), blocks, omega)
    induced, solid = 2j * pi * omega * loads @ fields.T, np.array([[b.conductivity > 0] for b in blocks])
    direct, identity = np.array([direct_resistance(block) for block in blocks]), np.eye(len(blocks))
    currents = np.where(solid, identity / direct - induced, identity)
    impedance = np.where(solid, identity, identity * direct + induced) @ np.linalg.inv(currents)

    # Unknowns: each path's current, the supplied winding's voltage, and the core's volts per turn.
    first = next(iter(design["windings"]))
    of_coil = [(coil["winding"], coil.get("path")) for coil in coils]
    of_block = [(*of_coil[block.coil], block.strand) for block in blocks]
    paths = list(dict.fromkeys(of_block))
    joins = np.array([[own == path for path in paths] for own in of_block], float)
    border = np.array([[-float(winding == first) for winding, _, _ in paths], [b.turns for b in blocks] @ joins])
    matrix = np.block([[joins.T @ impedance @ joins, border.T], [border, np.zeros((2, 2))]])
    *in_paths, volts, _ = np.linalg.solve(matrix, [0] * len(paths) + [-1, 0])
    flowing = joins @ in_paths
    drives = np.linalg.solve(currents, flowing)

    phase_volts = design["windings"][first]["voltage_kv"] * 1e3 / (1 if rating["vector_group"][0] == "D" else 3**0.5)
    percent = 100 * volts * rating["power_mva"] * 1e6 / 3 / phase_volts**2
    result: dict[str, Any] = {"x_percent": percent.imag, "r_percent": percent.real}
    for (winding, path, _), current in zip(paths, in_paths, strict=True):
        if path:
            share = current / sum(i for (w, _, _), i in zip(paths, in_paths, strict=True) if w == winding)
            result.setdefault("path_share", {})[path] = [share.real, share.imag]
    psi = ng.GridFunction(space)
    psi.vec.FV().NumPy()[:] = drives @ fields
    for number, coil in enumerate(coils):
        own = [i for i, block in enumerate(blocks) if block.coil == number and block.conductivity]
        if not own:
            continue
        loss = sum(turn_loss(psi, blocks[i], drives[i], omega) for i in own)
        strands = {blocks[i].strand: flowing[i] for i in own}
        extra = 100 * (loss / (abs(sum(strands.values()) / len(strands)) ** 2 * direct[own].sum()) - 1)
        result.setdefault("extra_loss_percent", {})[coil["name"]] = extra
        if coil["conductor"].get("shape") == "foil":
            edges = foil_edges(psi, [blocks[i] for i in own], drives[own], flowing[own[0]], omega)
            result.setdefault("foil_density", {})[coil["name"]] = edges
    return result


def turn_loss(psi: Any, block: Block, volts: complex, omega: float) -> float:
    """∫|J|²/σ over a solid turn, by Gauss points that crowd towards its ends."""
    inner, outer, bottom, top = block.box
    (across, r_weights), (along, z_weights) = (np.polynomial.legendre.leggauss(n) for n in (5, 100))
    r, z = np.meshgrid(inner + (outer - inner) * (across + 1) / 2, bottom + (top - bottom) * (along + 1) / 2)
    field = (volts / (2 * pi) - 1j * omega * psi(psi.space.mesh(r.ravel(), z.ravel())).reshape(r.shape)) / r
    area = (outer - inner) * (top - bottom) / 4
    return float(block.conductivity * area * z_weights @ (abs(field) ** 2 * 2 * pi * r) @ r_weights)


def main(names: list[str]) -> None:
    origin = f"Model-made design. NGSolve, time-harmonic 2D, order {ORDER}, by validation/eddy_fem.py."
    for path in [CASES / f"{name}.toml" for name in names] or sorted(CASES.glob("*.toml")):
        values = json.dumps(solve(tomllib.loads(path.read_text(encoding="utf-8"))))
        rounded = json.loads(values, parse_float=lambda text: float(f"{float(text):.6g}"))
        path.with_suffix(".json").write_text(json.dumps({"origin": origin, **rounded}, indent=1) + "\n", "utf-8")
        print(path.stem, rounded)


if __name__ == "__main__":
    main(sys.argv[1:])

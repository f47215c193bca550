"""A design file's geometry, and the mesh of the air in a quarter of its tank, for tank_fem.py."""

import re
import tomllib
from itertools import pairwise, product
from math import pi
from pathlib import Path
from typing import Any

import ngsolve as ng  # type: ignore[import-untyped]
import numpy as np
from netgen import occ  # type: ignore[import-untyped]

PROUD = 0.004  # of the yokes past the limbs, because a tangent face cannot be meshed


class Design:
    """In metres: x along the row of limbs, y across it, z up from the bottom yoke. Every size must be stated."""

    def __init__(self, path: Path) -> None:
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        self.rating, self.windings, self.coils = data["rating"], data["windings"], data["coils"]
        self.omega, self.limbs = 2 * pi * self.rating["frequency_hz"], data["core"]["limbs"]
        core = {key.removesuffix("_mm"): value / 1e3 for key, value in data["core"].items() if key.endswith("_mm")}
        self.radius = core["corner_radius"] if "corner_radius" in core else core["diameter"] / 2
        # Half the straight sides of an oval or rectangular limb.
        self.along, self.across = (round(max(core.get(k, 0) / 2 - self.radius, 0), 9) for k in ("width", "depth"))
        self.window, self.yoke = core["window_height"], core["yoke_height"]
        wound = min(self.limbs, 3)
        self.centres = [(k - (wound - 1) / 2) * core.get("limb_pitch", 0) for k in range(wound)]
        self.return_limb: tuple[float, float] | None = None
        if self.limbs in (1, 5):
            centre, width = self.centres[-1] + core["return_limb_pitch"], core["return_limb_width"]
            self.return_limb = centre - width / 2, centre + width / 2
        self.tank = [data["tank"][f"{key}_mm"] / 1e3 for key in ("length", "width", "height")]
        letters = re.findall("[DYZI]", self.rating["vector_group"].upper())
        self.connection = dict(zip(self.windings, letters, strict=True))
        self.power = self.rating["power_mva"] * 1e6 / (3 if self.rating.get("bank") else 1)  # in this tank
        boxes, outer = [], self.radius * 1e3
        for coil in self.coils:
            inner = coil["inner_diameter_mm"] / 2 if "inner_diameter_mm" in coil else outer + coil["gap_mm"]
            bottom = coil.get("bottom_mm", (self.window * 1e3 - coil["height_mm"]) / 2)
            outer = inner + coil["width_mm"]
            boxes.append((inner, outer, bottom, bottom + coil["height_mm"]))
        self.boxes = np.round(np.array(boxes) / 1e3, 7)

    def turns(self, winding: str, phased: bool = True) -> np.ndarray:
        """Each coil's turns in the winding. A zag carries another phase's current, unless not `phased`."""
        zag = np.exp(1j * pi / 3) if phased else 1
        return np.array(
            [c["turns"] * (c["winding"] == winding) * (zag if c.get("half") == "zag" else 1) for c in self.coils]
        )

    def share(self, winding: str, phased: bool = True) -> np.ndarray:
        turns = self.turns(winding, phased)
        return np.asarray(turns / turns.sum())

    def base_ohms(self, winding: str) -> float:
        """The base impedance of one turn on one limb."""
        stated = self.windings[winding]
        volts = stated["voltage_kv"] * 1e3 / (3**0.5 if self.connection[winding] in "YZ" else 1)
        if self.limbs == 2 and stated.get("limb_connection") != "parallel":
            volts /= 2
        return float((volts / abs(self.turns(winding).sum())) ** 2 * len(self.centres) / self.power)

    def turn_length(self, radius: Any) -> Any:
        return 2 * pi * radius + 4 * (self.along + self.across)

    def place(self, radius: float, fraction: float) -> tuple[float, float, float]:
        """Centre of curvature, from the limb's axis, and outward angle, this far round the half turn from +x."""
        run = min(fraction, 1 - fraction) * self.turn_length(radius) / 2
        angle = min(max((run - self.across) / radius, 0), pi / 2)
        x, y = self.along - max(run - self.across - radius * pi / 2, 0), min(run, self.across)
        return (x, y, angle) if fraction <= 0.5 else (-x, y, pi - angle)


def named(shape: Any, name: str) -> Any:
    shape.faces.name = name
    return shape


def column(design: Design, x: float, radius: float, bottom: float, top: float) -> Any:
    """The limb's outline, grown to this corner radius."""
    if not design.along and not design.across:
        return occ.Cylinder((x, 0, bottom), occ.Z, radius, top - bottom)
    outline = occ.WorkPlane(occ.Axes((x, 0, bottom), n=occ.Z, h=occ.X)).MoveTo(-design.along, -design.across - radius)
    for side in (design.along, design.across) * 2:
        if side:
            outline.Line(2 * side)
        outline.Arc(radius, 90)
    return outline.Face().Extrude((top - bottom) * occ.Z)


def quarter_tank(design: Design, fineness: float = 1) -> Any:
    """The air at x > 0 and y > 0, with a face wherever the source field has a kink or a step."""
    (length, width, height), window = design.tank, design.window
    quarter = named(occ.Box((0, 0, (window - height) / 2), (length / 2, width / 2, (window + height) / 2)), "tank")
    quarter.faces.Min(occ.X).name, quarter.faces.Min(occ.Y).name = "middle", "mirror"
    air, depth, end = quarter, design.radius + design.across, design.centres[-1] + design.radius + design.along
    if design.return_limb:
        start, end = design.return_limb
        air = air - named(occ.Box((start, -depth, 0), (end, depth, window)), "core_return")
    for z, name in ((-design.yoke, "core_bottom"), (window, "core_top")):
        air = air - named(occ.Box((-end, -depth, z), (end + PROUD, depth + PROUD, z + design.yoke)), name)
    radii, levels = np.unique([design.radius, *design.boxes[:, :2].ravel()]), np.unique(design.boxes[:, 2:])
    rings = []
    for limb, x in enumerate(design.centres):
        if x < 0:
            continue
        air = air - named(column(design, x, design.radius, 0, window), f"core_{limb}")
        for (inner, outer), (bottom, top) in product(pairwise(radii), pairwise(levels)):
            bore = named(column(design, x, inner, -window, 2 * window), f"core_{limb}" if inner == radii[0] else "air")
            rings.append((named(column(design, x, outer, bottom, top), "air") - bore) * quarter)
            rings[-1].faces.maxh = window / 12 / fineness
            air = air - rings[-1]
    safety = 3 if design.radius > window / 20 else 1.5  # tight corners would exhaust memory
    geometry = occ.OCCGeometry(occ.Glue([air, *rings]))
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=window / 8 / fineness, curvaturesafety=safety * fineness))
    mesh.Curve(3)
    return mesh

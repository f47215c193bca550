"""Whole checks of the 15 MVA example, entered as many concentric coils."""

import tomllib
from functools import partial
from typing import Any

from measure import EXAMPLE, best_time, duration, example_geometry, forget, print_table

from transformer import Result, analyse, build_design

COUNTS = (30, 300, 1000)
COPPER_SHARE = 0.9  # of a layer's pitch


def design(total: int) -> dict[str, Any]:
    data, (_, rings) = tomllib.loads(EXAMPLE.read_text(encoding="utf-8")), example_geometry()
    coils, data["coils"] = data["coils"], []
    for number, coil in enumerate(coils):
        count = len(range(number, total, len(coils)))
        pitch, conductor = coil["width_mm"] / count, coil["conductor"]
        # Thin layers need thin strands, and more of them for the same metal.
        split = int(conductor["radial_mm"] / (COPPER_SHARE * pitch)) + 1
        strands = {"radial_mm": conductor["radial_mm"] / split, "strands": conductor["strands"] * split}
        layer = {key: value for key, value in coil.items() if key != "gap_mm"} | {
            "width_mm": COPPER_SHARE * pitch,
            "turns": coil["turns"] / count,
            "conductor": conductor | strands | {"corner_radius_mm": 0},
            "construction": {"type": "layer", "radial_conductors": 1},
        }
        diameters = (2e3 * rings.inner[number] + 2 * place * pitch for place in range(count))
        data["coils"] += (layer | {"name": f"{number} {d:.3f}", "inner_diameter_mm": d} for d in diameters)
    return data


def check(data: dict[str, Any]) -> Result:
    forget()
    return analyse(build_design(data))


def main() -> None:
    rows = [[str(count), duration(best_time(partial(check, design(count)), 3))] for count in COUNTS]
    print_table(["Concentric coils", "Time"], rows)


if __name__ == "__main__":
    main()

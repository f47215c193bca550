"""Moving the iron with the coils, so that a changed design keeps its clearances."""

from dataclasses import dataclass

from geometry.shapes import MM
from transformer.design.assembly import planned_sizes
from transformer.design.key_paths import changed, value_at
from transformer.design.model import Model
from transformer.design.placement import place, stated_sizes
from transformer.design.schema import Design
from transformer.files.keys import Changes, Data, Place
from transformer.files.problems import Notes
from transformer.files.validation import validated

WINDOW, PITCH, YOKE = ("core", "window_height_mm"), ("core", "limb_pitch_mm"), ("core", "yoke_height_mm")
LENGTH, WIDTH, HEIGHT = ("tank", "length_mm"), ("tank", "width_mm"), ("tank", "height_mm")
FOLLOWING: tuple[Place, ...] = (WINDOW, PITCH, YOKE, LENGTH, WIDTH, HEIGHT)


@dataclass(frozen=True)
class Extent:
    """In millimetres."""

    limb: float
    build: float
    depth: float
    top: float

    @classmethod
    def of(cls, data: Data) -> "Extent | None":
        design = validated(Design, changed(data, dict.fromkeys(FOLLOWING)))[0]
        placed = place(design, stated_sizes(design) or planned_sizes(design), Notes()) if design else None
        if design is None or placed is None:
            return None
        limb, coils = placed[0].limb, placed[1]
        top = max(
            round(height / MM, 6) + (coil.bottom_mm or 0)
            for coil, height in zip(design.coils, coils.height.tolist(), strict=True)
        )
        return cls(limb.width / MM, (float(coils.outer.max()) - limb.radius) / MM, limb.depth / MM, top)


@dataclass(frozen=True)
class Clearances:
    """Those of a base design."""

    base: Data
    extent: Extent
    limbs: int

    @classmethod
    def of(cls, model: Model, data: Data) -> "Clearances":
        extent = Extent.of(data)
        assert extent
        return cls(data, extent, model.unit.frame.limbs)

    def keep(self, changes: Changes) -> dict[Place, object]:
        """The changes, and new sizes for the window, pitch, yoke and tank where the base states them."""
        data = changed(self.base, changes)
        new, old = Extent.of(data), self.extent
        if new is None:
            return dict(changes)
        wider, thicker = new.limb - old.limb, 2 * (new.build - old.build)
        growth = {
            WINDOW: new.top - old.top,
            PITCH: wider + thicker,
            YOKE: (value_at(data, YOKE) or old.limb) * wider / old.limb,
        }
        for key in growth.keys() & changes.keys():
            growth[key] = changes[key] - (value_at(self.base, key) or changes[key])
        growth[LENGTH] = (min(self.limbs, 3) - 1) * growth[PITCH] + thicker + wider * (2 if self.limbs in (1, 5) else 1)
        growth[WIDTH], growth[HEIGHT] = new.depth - old.depth + thicker, growth[WINDOW] + 2 * growth[YOKE]
        stated = {key: value_at(self.base, key) for key in growth if abs(growth[key]) > 1e-9}
        return {**{key: round(size + growth[key], 3) for key, size in stated.items() if size}, **changes}

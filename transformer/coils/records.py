"""A coil as it is wound. Every field is also a field of the JSON; unknown values are None."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DuctData:
    after_layer: int
    width_mm: float
    share_percent: float


@dataclass(frozen=True)
class DiscRun:
    """Discs, or turns of a helix, that are alike. `spacer_mm` is above each."""

    from_disc: int
    to_disc: int
    turns_per_disc: float
    spacer_mm: float | None


@dataclass(frozen=True)
class TapTurns:
    """The turns between two leads, counted from the coil's start, and the tap positions that use them.

    An interleaved regulating coil is one such run, of several `steps` that are wound together.
    """

    from_turn: float
    to_turn: float
    positions: tuple[int, ...]
    steps: int


@dataclass(frozen=True)
class CoilBuild:
    """For one limb. `turns` is as the file's key has it, and `turns_wound` has the higher taps' too.

    On a limb that is not round, a diameter is twice the corner radius. Length and mass are of the bare turns.
    """

    name: str
    winding: str
    type: str | None
    inner_diameter_mm: float
    outer_diameter_mm: float
    width_mm: float
    height_mm: float
    bottom_mm: float
    turns: float
    turns_wound: float
    conductor: str | None
    conductors_across: int | None
    conductors_high: float | None
    turns_by_layer: tuple[float, ...]
    layer_insulation_mm: float | None
    ducts: tuple[DuctData, ...]
    discs: tuple[DiscRun, ...]
    pitch_mm: float | None
    edge_blocks_mm: float
    overall_height_mm: float
    transposition: str | None
    taps: tuple[TapTurns, ...]
    length_m: float
    mass_kg: float | None

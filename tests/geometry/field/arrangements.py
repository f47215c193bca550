"""Coils and cores for the field tests, in metres. Two sources each have one turn in all."""

from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from geometry.field.axisymmetric import solve_between
from geometry.field.slices import cut, slice_field, window_section
from geometry.field.surroundings import field_inductances
from geometry.shapes import Frame, Limb, Rings, Tank

OPPOSED = np.array([1.0, -1.0])


def rings_of(*boxes):
    return Rings(*np.array(boxes, float).T.copy())


def frame_round(rings, radius, height, limbs=3):
    outer = float(rings.outer.max())
    pitch = 2.1 * outer
    tank = Tank(pitch * (limbs + 0.3), 2.7 * outer, height + 5 * radius)
    return Frame(Limb(2 * radius, 2 * radius, radius), limbs, height, pitch, 2 * radius, tank)


def arrangement(radius, height, first, second, limbs=3):
    """`first` and `second` list each source's boxes, which share its turn by height."""
    rings = rings_of(*first, *second)
    sources = np.repeat(np.eye(2), [len(first), len(second)], axis=0) * rings.height[:, None]
    return frame_round(rings, radius, height, limbs), rings, sources / sources.sum(axis=0)


def scaled(frame, rings, factor):
    bigger = Rings(*(factor * edge for edge in (rings.inner, rings.outer, rings.bottom, rings.top)))
    return frame_round(bigger, factor * frame.limb.radius, factor * frame.window_height, frame.limbs), bigger


def upside_down(frame, rings):
    return replace(rings, bottom=frame.window_height - rings.top, top=frame.window_height - rings.bottom)


def window(frame, rings, sources, refine=1):
    return solve_between(rings, sources, frame.limb.radius, frame.window_radius, frame.window_height, refine)


def window_leakage(frame, rings, sources, refine=1):
    return OPPOSED @ window(frame, rings, sources, refine).inductance @ OPPOSED


def field_leakage(frame, rings, sources, refine=1):
    return OPPOSED @ field_inductances(frame, rings, sources, refine).positive @ OPPOSED


def ring_forces(frame, rings, sources):
    """[radial or axial, ring], for opposed currents of one ampere."""
    slices = cut(rings)
    field = slice_field(frame, rings, sources, slices, [window_section(frame)], [np.zeros(len(rings))])
    own = (sources @ OPPOSED)[slices.ring] * (slices.end - slices.start)
    return np.array([np.bincount(slices.ring, OPPOSED @ part[0] * own) for part in (field.radial, field.axial)])


@st.composite
def concentric(draw):
    """An inner coil and an outer one with a break, of any proportions, on any core."""

    def between(low, high):
        return draw(st.integers(round(1000 * low), round(1000 * high))) / 1000

    radius = between(0.05, 0.7)
    height = radius * between(2, 8)
    a, b, c, d = radius * (1 + np.cumsum([between(0.02, 0.1), *(between(0.05, 0.3) for _ in range(3))]))
    low, high = ([height * between(*span) for _ in range(2)] for span in ((0.02, 0.2), (0.8, 0.98)))
    middle, gap = height * between(0.35, 0.55), height * between(0.01, 0.1)
    outer = [(c, d, low[1], middle), (c, d, middle + gap, high[1])]
    return arrangement(radius, height, [(a, b, low[0], high[0])], outer, draw(st.sampled_from([1, 2, 3, 5])))

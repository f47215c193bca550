"""Elliptical and four-arc limbs, each as the oval of the same narrow width and perimeter.

A turn at any distance then has its true length, and so has the gap between two coils its true area.
"""

from math import asin, hypot, pi, sqrt

from geometry.shapes import Limb


def _oval(width: float, depth: float, perimeter: float, area: float) -> Limb:
    narrow = min(width, depth)
    long = narrow + max(perimeter - pi * narrow, 0) / 2
    return Limb(*((narrow, long) if width <= depth else (long, narrow)), narrow / 2, area)


def ellipse(width: float, depth: float) -> Limb:
    """Its perimeter is by Ramanujan's second formula."""
    a, b = width / 2, depth / 2
    h = ((a - b) / (a + b)) ** 2
    return _oval(width, depth, pi * (a + b) * (1 + 3 * h / (10 + sqrt(4 - 3 * h))), pi * a * b)


def four_arcs(width: float, depth: float, end_radius: float) -> Limb:
    """Two arcs of `end_radius` at the ends of the long axis, and two flatter ones that touch them."""
    a, b, r = max(width, depth) / 2, min(width, depth) / 2, end_radius
    flat = (a**2 + b**2 - 2 * a * r) / (2 * (b - r))
    angle = asin((a - r) / hypot(a - r, flat - b))
    perimeter = 4 * (flat * angle + r * (pi / 2 - angle))
    return _oval(width, depth, perimeter, 2 * (flat**2 * angle + r**2 * (pi / 2 - angle) - (a - r) * (flat - b)))

"""Where zero-sequence flux goes when it leaves a three-limb core."""

from math import log, pi, sqrt

from geometry.shapes import MU0, Frame, Rings


def air_path_inductance(frame: Frame, rings: Rings) -> tuple[float, float, float]:
    """Low bound, estimate and high bound, per turn², of a three-limb core's zero-sequence air path.

    The flux runs from yoke to yoke outside the coils. A tank that acts as a shorted turn confines it
    to the space round the coils; a tank that acts as ideal iron adds a path across the two gaps to
    the walls. Real tank steel lies between, so the estimate is the geometric mean.
    """
    limb, tank, height = frame.limb, frame.tank, frame.window_height
    coil_area = limb.area(float(rings.outer.max()) - limb.radius)
    shielded = (tank.length * tank.width - 3 * coil_area) / height
    yoke_length, yoke = 2 * frame.pitch + limb.width, frame.yoke_height
    faces = (  # the area of each face of one yoke, and its distance to the tank
        (2 * yoke_length * yoke, (tank.width - limb.depth) / 2),
        (2 * limb.depth * yoke, (tank.length - yoke_length) / 2),
        (yoke_length * limb.depth, max((tank.height - height) / 2 - yoke, yoke / 10)),
    )
    through_walls = sum(area / gap for area, gap in faces) / 2
    # However far the walls, the flux spreads no wider than between two long bars in open air.
    radius = yoke_length / 2 / max(log(yoke_length / sqrt(limb.depth * yoke / pi)), 1)
    shielded = min(shielded, 2 * pi * radius / max(1 - radius / (height + yoke), 0.1))
    low, high = MU0 * shielded / 3, MU0 * (shielded + through_walls) / 3
    return low, sqrt(low * high), high

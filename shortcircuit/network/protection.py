"""The formulas of earth-fault relays and current transformers."""


def pickup_window(
    capacitive: float, least: float, ct_ratio: float, safety: float, sensitivity: float, reset_ratio: float
) -> tuple[float, float]:
    """ks·Ic/(kr·n) ≤ I ≤ Imin/(ko·kr·n), in secondary amperes, after Naglić (2023).

    The relay is stable on its feeder's capacitive current Ic, and sure of the least fault.
    """
    # The reset ratio must not lift the pickup above the fault current itself.
    return safety * capacitive / (reset_ratio * ct_ratio), least / (max(sensitivity * reset_ratio, 1) * ct_ratio)


def graded_time(last: float, step: float, relays_beyond: int) -> float:
    """t = t0 + n·Δt, for definite-time relays in a row."""
    return round(last + relays_beyond * step, 9)


def actual_factor(rated_factor: float, rated_burden: float, burden: float, winding: float) -> float:
    """n′ = n·(Zr + Rct)/(Z + Rct): a core saturates at one EMF, whatever its burden.

    The textbook rule, which adds the ohms as if all had one power factor.
    """
    return rated_factor * (rated_burden + winding) / (burden + winding)


def burden_for_factor(rated_factor: float, rated_burden: float, factor: float, winding: float) -> float:
    """Z = n·(Zr + Rct)/n′ − Rct, the inverse of `actual_factor`. Negative where no burden gives it."""
    return rated_factor * (rated_burden + winding) / factor - winding


def ratio_error(rated_ratio: float, primary: float, secondary: float) -> float:
    """ε = (kr·Is − Ip)/Ip, as IEC 61869-2 defines it (recalled)."""
    return rated_ratio * secondary / primary - 1

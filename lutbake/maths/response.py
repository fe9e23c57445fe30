"""Constants and viewing-condition factors that the CIECAM family has in common (CIE 159:2004)."""

from lutbake.kernel.vocabulary import Value, power, sqrt

RESPONSE_EXPONENT = 0.42
SEMI_SATURATION = 27.13


def luminance_adaptation(adapting_luminance: Value) -> Value:
    """F_L, from L_A in nits."""
    white = 5 * adapting_luminance
    k4 = power(1 / (white + 1), 4.0)
    return 0.2 * k4 * white + 0.1 * (1 - k4) * (1 - k4) * power(white, 1 / 3)


def lightness_exponent(c: Value, n: Value) -> Value:
    """c z, from the surround's c and the background's share n of white."""
    return c * (1.48 + sqrt(n))

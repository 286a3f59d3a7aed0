"""How many steps the walk needs on n switches. `docs/epsilon.md` derives these bounds."""

import math


def burn_in_steps(switches: int, epsilon: float) -> int:
    """From any tour to within epsilon of uniform: Diaconis and Saloff-Coste's log-Sobolev bound."""
    n = switches
    if n < 2:
        return 0
    entropy = n * (math.log(n) + 2) / 4 * max(0.0, math.log((n - 1) * math.log(2)))
    return math.ceil(entropy + n / 2 * (1 - math.log(2 * epsilon)))


def thin_steps(switches: int, epsilon: float) -> int:
    """From a uniform tour to one within epsilon of independent of it, by Tr P^2t <= cosh(n e^(-2t/n))."""
    n = switches
    if n < 2:
        return 0
    # This is acosh(1 + 4 eps^2), in a form that a tiny epsilon does not round to zero.
    slack = 2 * math.asinh(math.sqrt(2) * epsilon)
    return max(1, math.ceil(n / 2 * (math.log(n) - math.log(slack))))


def epsilon_of_part(epsilon: float, share: float) -> float:
    """For one of several independent walks, whose shares add up to 1, so that together they keep to epsilon."""
    return max(epsilon * math.sqrt(share / (1 + 4 * epsilon**2 * (1 - share))), math.ulp(0))

"""What release 0.1.0 did and left unsaid. Its corpora depend on these figures, so they never change."""

import math
from typing import Any

VERSION = "0.1.0"
METHODS = ("flip-repair", "exact")


def fill_in(stored: dict[str, Any]) -> None:
    """Add to one of its manifests the keys that came later."""
    request, schedule = stored["request"], stored["schedule"]
    usual = tours_per_chain(schedule["method"], int(stored["graph"]["arcs"]), int(schedule["thin_steps"]))
    request["tours_per_chain"] = None if schedule["tours_per_chain"] == usual else schedule["tours_per_chain"]
    schedule["error"] = error(schedule["method"], request["epsilon"])


def error(method: str, epsilon: float) -> float:
    return 0.0 if method == "exact" else epsilon


def tours_per_chain(method: str, arcs: int, thin_steps: int) -> int:
    fitting = max(1, 2**24 // max(arcs, 1))
    return fitting if method == "exact" else max(8, min(fitting, 2**22 // max(thin_steps + 1, 1)))


def butterfly_switches(degrees: list[int]) -> int:
    """It expanded the graph whole, loops and dead ends included."""
    layers = ((degree - 1).bit_length() for degree in degrees)
    return sum((count << count) // 2 for count in layers)


def steps(switches: int, gadget: str, epsilon: float) -> tuple[int, int]:
    """Of burn-in, and between tours. Its shards' stamps hold a digest of both."""
    n, epsilon = switches, max(epsilon / 2, math.ulp(0)) if gadget == "pointwise" else epsilon
    if n < 2:
        return 0, 0
    entropy = n * (math.log(n) + 2) / 4 * max(0.0, math.log((n - 1) * math.log(2)))
    slack = 2 * math.asinh(math.sqrt(2) * epsilon)
    burn_in = math.ceil(entropy + n / 2 * (1 - math.log(2 * epsilon)))
    return burn_in, max(1, math.ceil(n / 2 * (math.log(n) - math.log(slack))))

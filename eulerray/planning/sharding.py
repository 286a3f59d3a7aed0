"""The default length of a chain, and so of a shard."""

import math

from eulerray.methods.protocols import Method

_FEWEST_SHARDS = 16  # so that the cores of one machine share even a small request
_SMALLEST, _USUAL, _LARGEST = 2**18, 2**23, 2**30  # arcs; the last make a file of 1 to 3 GB
_GROWTH = 128  # the arcs of a shard, over the root of those of the request

WORTH_RESIZING = 4  # how many times larger the shards of an extension must be, for it to change their size


def default_tours_per_chain(method: Method, tours: int) -> int:
    """Tours that are drawn afresh are the same in chains of any length, so theirs may follow the request.

    The size and the number of shards then grow alike: there are enough for the cores that such a request is
    given, and few enough for one driver and one folder.
    """
    if not method.afresh:
        return method.tours_per_chain
    arcs = method.skeleton.arcs
    shard = min(max(_USUAL, _GROWTH * math.isqrt(tours * arcs)), _LARGEST)
    return max(1, _SMALLEST // arcs, min(shard // arcs, -(-tours // _FEWEST_SHARDS)))

"""Which generated workspaces a seeded test tries."""

import math
import os


def seeds(count):
    """The first `count`; 3 in 8 of them under FEW_SEEDS=1; exactly those of SEEDS=FIRST:END."""
    if chosen := os.environ.get("SEEDS"):
        first, end = chosen.split(":")
        return range(int(first), int(end))
    return range(math.ceil(count * 3 / 8) if os.environ.get("FEW_SEEDS") else count)

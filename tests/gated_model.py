"""A user's model that lets a test act in the middle of a run.

In the folder that GATE names, it marks each process that reaches the Sobol design. While the
file "closed" is there, it waits.
"""

import os
import time
from pathlib import Path

import numpy as np

SOBOL_ROWS = 128 // 8 * 4  # one scramble of two factors


class Gated:
    parameters = ("M", "K")

    def ypr(self, F, tc, p):
        gate = Path(os.environ["GATE"])
        if F.size == SOBOL_ROWS:
            (gate / f"reached-{os.getpid()}").touch()
            while (gate / "closed").exists():
                time.sleep(0.02)
        return p["K"] * F * np.exp(-F / p["M"] - (tc - 2) ** 2)

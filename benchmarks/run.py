"""Print the tables of docs/performance.md: python benchmarks/run.py [PART ...]. By default, all parts."""

import importlib
import os
import platform
import sys
from pathlib import Path

from uncertain_ypr.runner.environment import versions

PARTS = ("commands", "lengths", "years", "mix", "page", "draws", "kernels", "indices", "tables", "memory")

if __name__ == "__main__":
    sys.path.append(str(Path(__file__).parents[1] / "tests"))  # for the independent model
    print(f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}; {versions()}\n")
    print("| Measure | Times | Ratio | Target | |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or PARTS:
        for row in importlib.import_module(f"bench_{name}").rows():
            print(row, flush=True)

"""Print the table of docs/performance.md: python benchmarks/run.py [draws] [kernels] [indices] [tables] [commands]."""

import importlib
import os
import platform
import sys

from uncertain_ypr.runner.environment import versions

if __name__ == "__main__":
    print(f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}; {versions()}\n")
    print("| Measure | Times | Ratio | Target | |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or ("draws", "kernels", "indices", "tables", "commands"):
        for row in importlib.import_module(name).rows():
            print(row, flush=True)

"""Print the lowest version of each dependency that pyproject.toml allows, as constraints for pip."""

import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
for requirement in [*project["dependencies"], *extras["app"], *extras["cluster"]]:
    name, floor = requirement.split(">=")
    sys.stdout.write(f"{name}=={floor}\n")

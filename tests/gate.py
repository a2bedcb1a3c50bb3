"""A study of the gated model, and the means to stop its run half way."""

import shutil
import time
from pathlib import Path

from helpers import about, write_study


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)
    return found


class Gate:
    def __init__(self, folder):
        self.folder = folder
        self.model = Path(shutil.copy(Path(__file__).with_name("gated_model.py"), folder))
        self.study = write_study(
            folder / "study.toml",
            {"M": about(0.5), "K": about(0.3), "Winf": None},
            "gated_model.py:Gated",
            sampling={"n": 3000},
            sensitivity={"n": 128},
            analysis={"outputs": ["ypr", "F_max_at_gear"]},
        )

    def arguments(self, out):
        return ["run", str(self.study), "--allow-code", "--no-report", "--out", str(out)]

    def close(self):
        for mark in self.folder.glob("reached-*"):
            mark.unlink()
        (self.folder / "closed").touch()

    def open(self):
        (self.folder / "closed").unlink(missing_ok=True)

    def waiting_process(self):
        return int(wait_for(lambda: next(self.folder.glob("reached-*"), None)).name.removeprefix("reached-"))

"""A run in a process of its own, so that the page stays alive and the run can be stopped at once."""

import json
import os
import shutil
import sys
import threading
import time
from pathlib import Path
from typing import Any

from ..errors import RunError, StudyError
from ..processes import keep_freed_memory, spawn
from ..tables.text import only_within


def work(study: str, out: str) -> None:
    """Each line that it prints is news of the run, as JSON."""
    from ..fishery.fishery import load_study
    from ..report import painters
    from ..warm_up import warm_up

    channel, sys.stdout = sys.stdout, sys.stderr

    def tell(**news: Any) -> None:
        channel.write(json.dumps(news) + "\n")
        channel.flush()

    keep_freed_memory()
    try:
        with only_within(Path(study).parent):
            warm_up(loaded := load_study(study))
            painters.start(None)
            from ..api import backend_for, plan_for, run_plan

            with backend_for(None, None) as backend:
                plan = plan_for(loaded)
                run_plan(
                    plan,
                    backend,
                    Path(out),
                    True,
                    lambda stage, done, total: tell(stage=stage, share=done / (total or 1)),
                )
        tell(state="done")
    except (StudyError, RunError, OSError, MemoryError) as error:
        tell(state="failed", error=str(error).replace(f"{Path(study).parent}{os.sep}", "") or "Out of memory.")
    except Exception as error:
        tell(state="failed", error=f"A fault in the program: {type(error).__name__}: {error}")


class Job:
    """``news`` has the ``state``, which is running, done, failed or cancelled."""

    def __init__(self, path: Path, study: str, out: Path) -> None:
        self.study, self.out, self._path, self.started = study, out, path, time.monotonic()
        self.news: dict[str, Any] = {"state": "running", "stage": "Starting", "share": 0}
        self._process = spawn(__name__, "work", str(path), str(out))
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def _listen(self) -> None:
        end = {"state": "failed", "error": "The run ended without a reason. The computer may be out of memory."}
        if self._process and self._process.stdout:
            for line in self._process.stdout:
                news = json.loads(line) if line.endswith(b"}\n") or line.endswith(b"}\r\n") else {}
                if "state" in news:
                    end = news
                else:
                    self.news |= news
            self._process.wait()
        if self.news.pop("stop", False) and end["state"] != "done":
            end = {"state": "cancelled"}
        self._path.unlink(missing_ok=True)
        if end["state"] != "done":
            shutil.rmtree(self.out, ignore_errors=True)
        self.news = end

    @property
    def is_running(self) -> bool:
        return bool(self.news["state"] == "running")

    @property
    def has_results(self) -> bool:
        return bool(self.news["state"] == "done")

    def cancel(self) -> None:
        if self.is_running and self._process:
            self.news["stop"] = True
            self._process.kill()
            self._listener.join()

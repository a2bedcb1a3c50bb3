"""A run in a process of its own, so that the page stays alive and the run can be stopped at once."""

import json
import os
import shutil
import sys
import threading
import time
from pathlib import Path
from typing import Unpack

from uncertain_ypr.errors import RunError, StudyError
from uncertain_ypr.inputs.tables.text import only_within
from uncertain_ypr.runner.stages import Step
from uncertain_ypr.support.processes import keep_freed_memory, spawn, stop

from . import messages
from .protocol import RunNews

_CLEANING_SECONDS = 10
_MINUTES_FROM, _FEW_SECONDS = 100, 7.5  # seconds left, above and below which no seconds are counted


def work(study: str, out: str) -> None:
    """Each line that it prints is news of the run, as JSON."""
    from uncertain_ypr.loading import load_study
    from uncertain_ypr.report import painters
    from uncertain_ypr.warm_up import warm_up

    channel, sys.stdout = sys.stdout, sys.stderr

    def tell(**news: Unpack[RunNews]) -> None:
        channel.write(json.dumps(news) + "\n")
        channel.flush()

    keep_freed_memory()
    try:
        with only_within(Path(study).parent):
            warm_up(loaded := load_study(study))
            painters.start(None)
            from uncertain_ypr.api import backend_for, plan_for, run_plan

            from .pace import Pace

            with backend_for(None, None) as backend:
                plan = plan_for(loaded)
                pace = Pace(plan)

                def progress(step: Step) -> None:
                    pace.update(step, time.monotonic())
                    if not step.is_beside:
                        tell(stage=step.words, share=pace.share, seconds_left=pace.seconds_left)

                run_plan(plan, backend, Path(out), True, progress)
        tell(state="done")
    except (StudyError, RunError, OSError, MemoryError) as error:
        tell(state="failed", error=str(error).replace(f"{Path(study).parent}{os.sep}", "") or "Out of memory.")
    except Exception as error:
        tell(state="failed", error=messages.program_failed(error))


class RunProcess:
    """``news`` has the ``state``, which is running, done, failed or cancelled."""

    def __init__(self, path: Path, study: str, out: Path) -> None:
        self.study, self.out, self._path, self._heard = study, out, path, time.monotonic()
        self._is_cancelled = False
        self.news: RunNews = {"state": "running", "stage": "Starting", "share": 0}
        self._process = spawn(__name__, "work", str(path), str(out))
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def _listen(self) -> None:
        end: RunNews = {"state": "failed", "error": messages.run_ended_silently()}
        if self._process and self._process.stdout:
            for line in self._process.stdout:
                news: RunNews = json.loads(line) if line.endswith((b"}\n", b"}\r\n")) else {}
                if "state" in news:
                    end = news
                    break
                self.news |= news
                self._heard = time.monotonic()
            stop(self._process)  # it has nothing more to say
        if self._is_cancelled and end["state"] != "done":
            end = {"state": "cancelled"}
        self._path.unlink(missing_ok=True)
        if end["state"] != "done":
            shutil.rmtree(self.out, ignore_errors=True)
        self.news = end

    @property
    def is_running(self) -> bool:
        return self.news["state"] == "running"

    @property
    def has_results(self) -> bool:
        return self.news["state"] == "done"

    def time_text(self) -> str:
        """Rounded, as it is only an estimate."""
        if (estimate := self.news.get("seconds_left")) is None:
            return "working out the time left"
        left = max(estimate - (time.monotonic() - self._heard), estimate / 4)
        if left > _MINUTES_FROM:
            return f"about {round(left / 60)} minutes left"
        return f"about {5 * round(left / 5)} seconds left" if left > _FEW_SECONDS else "a few seconds left"

    def cancel(self) -> None:
        if self.is_running and self._process:
            self._is_cancelled = True
            stop(self._process)
            self._listener.join(_CLEANING_SECONDS)

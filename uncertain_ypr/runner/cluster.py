"""Send chunks to a Dask scheduler and its workers."""

import contextlib
import functools
import pickle
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from uncertain_ypr.errors import RunError, StudyError
from uncertain_ypr.support.arrays import Columns

from . import messages
from .environment import signature
from .runner import Keep

CONNECT_SECONDS = 10
WORKER_SECONDS = 60
_POLL_SECONDS = 0.2  # between looks for a first worker
_PATIENCE_SECONDS = 5  # of waiting for a chunk, before checking that there still are workers


def _versions_agree(here: dict[str, str], there: dict[str, str]) -> bool:
    return all(there.get(name) == version for name, version in here.items())


def _hold(blob: bytes) -> bytes:
    """Shared data as a task, which unlike scattered data is made again if its worker is lost."""
    return blob


@functools.lru_cache(maxsize=4)
def _unpack(blob: bytes) -> Any:
    return pickle.loads(blob)


def _work(expected: dict[str, str], function: Callable[[Any, Any], Columns], blob: bytes, task: Any) -> Columns:
    if not _versions_agree(expected, signature()):
        raise RunError(messages.versions_differ(None, expected, signature()))
    try:
        shared = _unpack(blob)
    except (ImportError, AttributeError) as error:
        raise RunError(f"a worker cannot load the model ({error}). Install it there, or give it as a file.") from None
    return function(shared, task)


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise StudyError(messages.dask_not_installed()) from None
        self._dask = distributed
        self._address = address
        self._shared: dict[int, tuple[Any, Any]] = {}
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # versions are checked below
                self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise StudyError(messages.scheduler_unreachable(address, error)) from None
        try:
            self._wait_for_workers()
            self._check_versions()
        except BaseException:
            self.close()
            raise

    @contextlib.contextmanager
    def _connected(self) -> Iterator[None]:
        """A client without its scheduler fails in many ways, depending on the moment."""
        try:
            yield
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | self._dask.CancelledError):
                raise
            raise RunError(
                f"the scheduler at {self._address} was lost ({error}). Start it, and run the same command again."
            ) from None

    @property
    def slots(self) -> int:
        with self._connected():
            return max(int(sum(self._client.nthreads().values())), 1)

    def _wait_for_workers(self) -> None:
        deadline = time.monotonic() + WORKER_SECONDS
        while not self._client.nthreads():
            if time.monotonic() > deadline:
                raise RunError(
                    f"the scheduler at {self._address} has had no worker for {WORKER_SECONDS} s. "
                    f"Start one with `dask worker {self._address}`, and run the same command again."
                )
            time.sleep(_POLL_SECONDS)

    def _check_versions(self) -> None:
        # A lambda travels by value, so it also runs on a worker that lacks the package.
        answers = self._client.run(
            lambda: __import__("importlib").import_module("uncertain_ypr.runner.environment").signature(),
            on_error="return",
        )
        for worker, answer in answers.items():
            if isinstance(answer, OSError):
                continue  # lost just now; each chunk is checked again wherever it runs
            if isinstance(answer, BaseException):
                raise StudyError(messages.worker_lacks_package(worker, answer))
            if not _versions_agree(signature(), answer):
                raise StudyError(messages.versions_differ(worker, signature(), answer))

    def submit(self, function: Callable[[Any, Any], Columns], shared: Any, task: Any, keep: Keep) -> Any:
        from distributed.protocol.pickle import dumps

        with self._connected(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            if id(shared) not in self._shared:
                held = self._client.submit(_hold, dumps(shared), key=f"study-{uuid.uuid4().hex}")
                self._shared[id(shared)] = (shared, held)  # keeping it alive keeps its id its own
            blob = self._shared[id(shared)][1]
            work = functools.partial(_work, signature(), function, task=task)
            return self._client.submit(work, blob, key=f"chunk-{uuid.uuid4().hex}"), keep

    def result(self, future: tuple[Any, Keep]) -> Columns:
        remote, keep = future
        with self._connected():
            chunk = self._wait(remote)
        return keep(chunk)

    def _wait(self, future: Any) -> Columns:
        try:
            while True:
                with contextlib.suppress(TimeoutError):
                    chunk: Columns = future.result(timeout=_PATIENCE_SECONDS)
                    return chunk
                self._wait_for_workers()
        except self._dask.KilledWorker:
            raise RunError("one chunk brought down several workers in turn. Check their memory and logs.") from None

    def close(self) -> None:
        self._shared.clear()
        self._client.close()

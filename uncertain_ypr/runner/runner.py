"""One ordered map for every stage.

Chunks are cut by the stage alone and read back in order, so results do not depend on the
number of workers, on the back end, or on whether a chunk came from an earlier attempt.
"""

import contextlib
import copy
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any, Protocol, TypeVar

from uncertain_ypr.support.arrays import Columns
from uncertain_ypr.support.processes import STEP_SECONDS, usable_cores

from .columns import MOST_BYTES_IN_MEMORY, ColumnStore
from .stages import Progress, Stage, Step
from .store import ChunkStore

Shared = TypeVar("Shared")
Task = TypeVar("Task")
Keep = Callable[[Columns], Columns]  # stores a finished chunk, and passes it on
_BYTES_PER_VALUE = 8
_WHOLE_COLUMN_THREADS = 2


class Backend(Protocol):
    @property
    def slots(self) -> int:
        """How many chunks it can work on at once."""

    def submit(self, function: Callable[[Any, Any], Columns], shared: Any, task: Any, keep: Keep) -> Any: ...

    def result(self, future: Any) -> Columns: ...

    def close(self) -> None: ...


def _waited_for(future: Future[Shared]) -> Shared:
    while not future.done():  # on Windows, a wait without a limit does not notice Ctrl-C
        wait([future], STEP_SECONDS)
    return future.result()


class Threads:
    def __init__(self, workers: int | None = None) -> None:
        self.slots = workers or usable_cores()
        self._pool = ThreadPoolExecutor(self.slots, "uncertain-ypr")

    def submit(self, function: Callable[[Any, Any], Columns], shared: Any, task: Any, keep: Keep) -> Future[Columns]:
        return self._pool.submit(lambda: keep(function(shared, task)))

    def result(self, future: Future[Columns]) -> Columns:
        return _waited_for(future)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


class Runner:
    def __init__(self, backend: Backend, store: ChunkStore | None = None, progress: Progress | None = None) -> None:
        self._backend, self._store = backend, store
        self._tell = progress
        self._context: dict[str, Any] = {}
        self._calls, self._prefix = 0, ""
        self._telling, self._stopped = threading.Lock(), threading.Event()
        self._is_beside = False

    def progress(self, stage: Stage, done: int, total: int) -> None:
        if self._stopped.is_set():
            raise CancelledError
        if self._tell:
            with self._telling:
                self._tell(Step(stage, done, total, is_beside=self._is_beside, **self._context))

    @contextlib.contextmanager
    def beside(self, work: Callable[["Runner"], Shared]) -> Iterator[Callable[[], Shared]]:
        """Gives a function that returns what ``work`` does. With several threads, that starts now.

        Between its chunks a stage keeps only one core busy, and so two at a time fill each other's gaps.
        """
        other = copy.copy(self)
        other._calls, other._prefix, other._stopped = 0, f"{self._prefix}{self._calls}+", threading.Event()
        self._calls += 1
        if not isinstance(self._backend, Threads) or self._backend.slots == 1:
            yield partial(work, other)
            return

        def result() -> Shared:
            other._is_beside = self._is_beside
            return _waited_for(future)

        other._is_beside = True
        with ThreadPoolExecutor(1, "uncertain-ypr-beside") as pool:
            future = pool.submit(work, other)
            try:
                yield result
            finally:
                other._stopped.set()

    @contextlib.contextmanager
    def during(self, **context: Any) -> Iterator[None]:
        """The news of progress also gives these fields of :class:`Step`."""
        before, self._context = self._context, self._context | context
        try:
            yield
        finally:
            self._context = before

    def map(
        self,
        stage: Stage,
        function: Callable[[Shared, Task], Columns],
        shared: Shared,
        items: Sequence[Any],
        prepare: Callable[[Any], Task] = lambda item: item,
    ) -> Iterator[Columns]:
        """``function(shared, prepare(item))`` for each item, in order, with a few under way at a time."""
        self._calls += 1
        names = [f"{self._prefix}{self._calls}-{i}" for i in range(len(items))]

        def start(i: int) -> Any:
            """The stored chunk, or else the back end's promise of one."""
            kept = self._store.load(names[i]) if self._store else None
            if kept:
                return kept
            return self._backend.submit(function, shared, prepare(items[i]), partial(self._keep, names[i]))

        return self._results(stage, len(items), start)

    def room_for(self, values: int) -> ColumnStore:
        """For so many numbers in all. Only a run that has a folder can keep them on disk."""
        if self._store and _BYTES_PER_VALUE * values > MOST_BYTES_IN_MEMORY:
            return ColumnStore(self._store.root)
        return ColumnStore()

    def here(self, function: Callable[[Task], Shared], items: Sequence[Task]) -> list[Shared]:
        """Work on whole columns, which stays on this computer. Two threads bound its memory."""
        with ThreadPoolExecutor(min(self._backend.slots, _WHOLE_COLUMN_THREADS)) as pool:
            return list(pool.map(function, items))

    def _keep(self, name: str, chunk: Columns) -> Columns:
        if self._store:
            self._store.save(name, chunk)
        return chunk

    def _results(self, stage: Stage, count: int, start: Callable[[int], Any]) -> Iterator[Columns]:
        ahead: deque[Any] = deque()
        window = 2 * self._backend.slots + 1
        self.progress(stage, 0, count)
        for i in range(count):
            while len(ahead) < min(window, count - i):
                ahead.append(start(i + len(ahead)))
            chunk = ahead.popleft()
            if not isinstance(chunk, dict):
                chunk = self._backend.result(chunk)
            self.progress(stage, i + 1, count)
            yield chunk

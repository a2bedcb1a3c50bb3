"""Draw figures in other processes, where some were started, and else in this one."""

import gc
import pickle
import queue
import sys
import threading
import time
from collections.abc import Mapping
from concurrent.futures import Future, wait
from importlib import import_module
from pathlib import Path
from typing import IO, Any

from uncertain_ypr.support.processes import STEP_SECONDS, Child, spawn, stop, usable_cores

from .picture import Picture

MOST_PAINTERS = 4
PAINTER_SECONDS = 60  # for which the next picture is waited for, before this process draws the rest
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # figures make many objects and little garbage
Order = tuple[Any, ...]  # "module.function" under figures, which yields plots, and then its arguments


_orders: "queue.SimpleQueue[tuple[Order, Future[list[Picture] | None]]]" = queue.SimpleQueue()
_painters: list[Child] = []
_own_turn = threading.Lock()  # matplotlib's settings are global


def _paint(order: Order) -> list[Picture]:
    from .figures.canvas import house_style, render

    module, _, function = order[0].partition(".")
    with _own_turn, house_style():
        return [
            render(plot) for plot in getattr(import_module(f".figures.{module}", __package__), function)(*order[1:])
        ]


def serve() -> None:
    """A painter's life: it ends when its parent closes the pipe."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    _paint(("canvas.trial",))
    for module in ("risk", "uncertainty", "yield_curves", "years"):
        import_module(f".figures.{module}", __package__)
    while True:
        pickle.dump(_paint(pickle.load(sys.stdin.buffer)), answers)
        answers.flush()


def _feed(orders: IO[bytes], answers: IO[bytes]) -> None:
    """An order that a painter fails on is handed back, so that its error shows in the main process."""
    while True:
        order, future = _orders.get()
        try:
            pickle.dump(order, orders)
            orders.flush()
            future.set_result(pickle.load(answers))
        except Exception:
            future.set_result(None)
            if not any(child.stdin is orders for child in _painters):
                return  # it was dismissed


def start(workers: int | None, *, can_wait: bool = False) -> None:
    """They load matplotlib while the models run, and stay for later reports."""
    count = min(workers or MOST_PAINTERS, usable_cores(), MOST_PAINTERS)
    while len(_painters) < count > 1 and (child := spawn(__name__, "serve", listens=True, can_wait=can_wait)):
        _painters.append(child)
        threading.Thread(target=_feed, args=(child.stdin, child.stdout), daemon=True).start()


def are_started() -> bool:
    return bool(_painters)


def _answer(future: "Future[list[Picture] | None]") -> list[Picture] | None:
    """None if the painter failed, or takes too long. Then all are dismissed."""
    deadline = time.monotonic() + PAINTER_SECONDS
    while _painters and not future.done() and time.monotonic() < deadline:
        wait([future], STEP_SECONDS)
    if future.done():
        return future.result()
    while _painters:
        stop(_painters.pop())
    return None


def paint(orders: Mapping[str, Order], folder: Path) -> dict[str, list[Picture]]:
    """Each order's pictures, which are also saved. Give the slowest orders first."""
    futures: dict[str, Future[list[Picture] | None]] = {name: Future() for name in orders}
    for name, order in orders.items():
        if _painters:
            _orders.put((order, futures[name]))
    found = {name: _paint(orders[name]) if (x := _answer(future)) is None else x for name, future in futures.items()}
    for picture in (picture for pictures in found.values() for picture in pictures):
        folder.mkdir(exist_ok=True)
        (folder / f"{picture.name}.svg").write_bytes(picture.svg)
        (folder / f"{picture.name}.png").write_bytes(picture.png)
    return found

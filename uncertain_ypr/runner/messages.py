"""The wording of what can be wrong with a cluster."""

from uncertain_ypr.errors import fault


@fault
def dask_not_installed() -> str:
    return "--scheduler needs Dask, which is the extra \"cluster\". In a checkout: pip install '.[cluster]'"


@fault
def scheduler_unreachable(address: str, error: BaseException) -> str:
    return (
        f"--scheduler {address}: cannot reach a Dask scheduler ({error}). "
        "Check the address, and that `dask scheduler` is running."
    )


@fault
def worker_lacks_package(worker: str, error: BaseException) -> str:
    return f"the worker {worker} cannot import uncertain-ypr ({error}). Install it there."


@fault
def versions_differ(worker: str | None, here: dict[str, str], there: dict[str, str]) -> str:
    """``worker`` is None for one that joined after the run began."""
    who = "a worker that joined late" if worker is None else f"the worker {worker}"
    differences = [
        f"{name} {there.get(name)} there, {version} here"
        for name, version in here.items()
        if there.get(name) != version
    ]
    return f"version mismatch with {who}: {'; '.join(differences)}. Install the same versions on every worker."

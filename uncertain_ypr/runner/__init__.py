"""Run model work in chunks, on threads or a Dask cluster, and keep the chunks that are finished."""

from .runner import Progress, Runner

__all__ = ["Progress", "Runner"]

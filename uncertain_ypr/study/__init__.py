"""The study file: reading it, checking it, and the tables that it names."""

from .study import Study, load_study

__all__ = ["Study", "load_study"]

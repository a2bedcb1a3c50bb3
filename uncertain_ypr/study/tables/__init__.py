"""One reader for every table that users bring: draws, covariances, age tables and stock lists."""

from .reader import MAX_ROWS, MAX_TABLE_BYTES, Table, read_table

__all__ = ["MAX_ROWS", "MAX_TABLE_BYTES", "Table", "read_table"]

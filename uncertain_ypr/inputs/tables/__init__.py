"""Read the tables and text that users bring, and account for every row. Nothing here knows about fish."""

from .account import Account, LeftOut
from .header import Wanted
from .reader import MAX_ROWS, MAX_TABLE_BYTES, all_columns, read_table
from .table import Table

__all__ = ["MAX_ROWS", "MAX_TABLE_BYTES", "Account", "LeftOut", "Table", "Wanted", "all_columns", "read_table"]

"""Names for the arrays that pass between stages."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.int64]
Columns: TypeAlias = dict[str, NDArray[Any]]
Readable: TypeAlias = Mapping[str, NDArray[Any]]  # columns that may be on disk: hold only a few at a time
StudyData: TypeAlias = dict[str, Any]  # the nested keys of a study file, or of one of its tables, as yet unchecked
Json: TypeAlias = dict[str, Any]  # an object that is read from JSON or written to it


def take(columns: Readable, rows: Any) -> Columns:
    """The same rows of every column."""
    return {name: values[rows] for name, values in columns.items()}

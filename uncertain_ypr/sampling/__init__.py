"""From a study's statements of uncertainty to columns of draws."""

from typing import TYPE_CHECKING

from uncertain_ypr.support.lazy import on_first_use

if TYPE_CHECKING:
    from .frame import sample

__all__ = ["sample"]
__getattr__ = on_first_use(__name__, sample=".frame")

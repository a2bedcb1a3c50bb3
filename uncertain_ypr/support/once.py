"""A property that is worked out when it is first asked for."""

from typing import TYPE_CHECKING

__all__ = ["once"]

if TYPE_CHECKING:
    from functools import cached_property as once
else:

    class once:
        """Like ``functools.cached_property``, whose lock in Python 3.11 would let only one thread compute at a time."""

        def __init__(self, compute):
            self.compute = compute

        def __get__(self, instance, owner):
            instance.__dict__[self.compute.__name__] = value = self.compute(instance)
            return value

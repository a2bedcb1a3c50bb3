"""What can go wrong, and what a run has to say without stopping."""

from dataclasses import dataclass


class StudyError(ValueError):
    """Bad input. ``faults`` has a message for each thing to mend."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return self.faults[0]
        return "\n".join([f"{len(self.faults)} faults:", *(f"- {fault}" for fault in self.faults)])


class RunError(RuntimeError):
    """A run could not finish although its input was valid."""


@dataclass(frozen=True)
class Notice:
    """A warning, with a stable ``code`` for programs and a ``message`` for people."""

    code: str
    message: str

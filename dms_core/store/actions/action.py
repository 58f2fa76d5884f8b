"""What all actions share."""

from abc import ABC, abstractmethod

from dms_core.model import DmsError
from dms_core.store.work import Work


class StaleError(DmsError):
    """Another tab has changed what an action rests on, so it was not carried out."""

    def __init__(self) -> None:
        super().__init__(
            "That was not done: the workspace had been changed in another tab or browser. This page now shows"
            " it as it is. Do it again if you still want to."
        )


class Action(ABC):
    """One change. It touches only its own part of the work, so that it can be applied to the latest."""

    @property
    @abstractmethod
    def summary(self) -> str:
        """For the list of recent changes, as plain text without a full stop."""

    @abstractmethod
    def apply(self, work: Work) -> Work:
        """May raise `DmsError`, and then nothing changes."""

    def rests_on(self, work: Work) -> object:
        """What the action replaces, or was worked out from. The user must have seen it."""
        return None

    @property
    def is_slide(self) -> bool:
        """Whether it is a move of the slider, of which only the last of a run need be kept for long."""
        return False

    def apply_unless_stale(self, latest: Work, seen: Work) -> Work:
        """`seen` is what the user had on the screen."""
        if self.rests_on(latest) != self.rests_on(seen):
            raise StaleError
        return self.apply(latest)

"""Progress for work that comes in steps."""

from dms_core.threads import Progress

_TICKS = 1000


def part_of(progress: Progress | None, first: int, steps: int, span: int = 1) -> Progress:
    """Reports progress within `span` of the `steps`, from `first` counted from 0, as that of the whole."""

    def report(done: int, total: int) -> None:
        if progress:
            progress(_TICKS * first + _TICKS * span * done // max(total, 1), _TICKS * steps)

    return report

"""Progress for work that comes in steps."""

from dms_core.threads import Progress

_TICKS = 1000


def part_of(progress: Progress | None, step: int, steps: int) -> Progress:
    """Reports the progress within one step, counted from 0, as progress of the whole."""

    def report(done: int, total: int) -> None:
        if progress:
            progress(_TICKS * step + _TICKS * done // max(total, 1), _TICKS * steps)

    return report

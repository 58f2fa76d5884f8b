"""`python -m dms_core` is `dms`."""

from dms_core.cli import main

main()

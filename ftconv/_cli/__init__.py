"""The command line. It is the only place that prints or exits.

Until `main` runs, Ctrl-C gives a traceback, so the imports here must take no time.
"""

import gc
import sys

from ftconv._cli.status import INTERRUPTED
from ftconv._garbage import collect_seldom


def main() -> None:
    """Run a command, and turn whatever stops it into a message and an exit status."""
    try:
        _run_command()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    finally:
        gc.freeze()  # or Python would search all objects for cycles as it ends


def _run_command() -> None:
    gc.disable()  # while modules are imported, there is nothing to collect
    from ftconv._cli.ctrl_c import CtrlC

    ctrl_c = CtrlC()
    from ftconv._cli.commands import app

    collect_seldom()
    try:
        ctrl_c.has_work_to_undo = True
        app(prog_name="ftconv")
    except Exception as error:
        if not ctrl_c.pressed:
            from ftconv._cli.terminal import explain

            sys.exit(explain(error))
    finally:
        ctrl_c.has_work_to_undo = False
        if ctrl_c.pressed:
            sys.exit(INTERRUPTED)

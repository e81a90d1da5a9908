"""The command line. It is the only place that prints or exits."""

import gc
import os
import sys

from ftconv._errors import FtconvError, LimitError


def main() -> None:
    """Run a command, and turn whatever stops it into a message and an exit status."""
    gc.disable()  # while modules are imported, there is nothing to collect
    from ftconv._cli.commands import app
    from ftconv._cli.terminal import complain

    gc.freeze()
    gc.set_threshold(100_000, 20, 100)
    gc.enable()
    try:
        app(prog_name="ftconv")
    except FtconvError as error:
        complain(error)
        sys.exit(3 if isinstance(error, LimitError) else 2)
    except MemoryError:
        complain(LimitError("the machine has run out of memory"))
        sys.exit(3)
    except Exception as error:
        if os.environ.get("FTCONV_DEBUG"):
            raise
        complain(
            FtconvError(
                f"a fault in ftconv: {error!r}; please report it, with the output under FTCONV_DEBUG=1"
            )
        )
        sys.exit(70)
    finally:
        gc.freeze()  # or Python would search all objects for cycles as it ends

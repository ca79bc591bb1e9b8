"""The command line. Each command parses, calls and prints; heavy imports wait until it runs."""

import os
import signal
import sys
from typing import Any

import click

from thermoscore.cli import (
    assimilate,
    cache,
    compare,
    ensemble,
    events,
    export,
    fetch,
    forecast,
    inspect,
    listing,
    report,
    run,
    track,
)
from thermoscore.cli.streams import forgiving_streams
from thermoscore.core.errors import ThermoscoreError
from thermoscore.core.signals import Stopped, stops_as_exceptions
from thermoscore.core.version import __version__

_INTERRUPTED = 130


class _Commands(click.Group):
    """Turns every failure into a message and an exit status. Status 1 is kept for regressions."""

    def main(self, *arguments: Any, **settings: Any) -> Any:
        """Run the command line, with streams whose reader may go away."""
        with forgiving_streams():
            return super().main(*arguments, **settings)

    def invoke(self, ctx: click.Context) -> Any:
        """Run the command, and report its failure without a traceback."""
        try:
            with stops_as_exceptions():
                return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except Stopped as stopped:
            name = signal.Signals(stopped.number).name
            message, status = f"stopped by {name}; finished events and model runs are kept", 128 + stopped.number
        except KeyboardInterrupt:
            message, status = "interrupted; finished events and model runs are kept", _INTERRUPTED
        except ThermoscoreError as error:
            message, status = str(error), error.exit_status
        except Exception as error:
            if os.environ.get("THERMOSCORE_DEBUG"):
                raise
            message, status = str(ThermoscoreError.unexpected(error)), ThermoscoreError.exit_status
        from thermoscore.cli.terminal import show_error

        show_error(message)
        sys.exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, message="thermoscore %(version)s")
def main() -> None:
    """Score thermosphere density models against satellite observations.

    \b
    Examples:
      thermoscore run storm-2005-135
      thermoscore run storm-2005-135 --model jb2008 --model my-run=output/
      thermoscore compare baseline/ scorecards/

    \b
    Exit status: 0 done, 1 regression found, 2 bad input, 3 data unavailable.
    Environment: THERMOSCORE_OFFLINE=1, THERMOSCORE_CACHE=DIR.
    """


_MODULES = (run, forecast, inspect, listing, fetch, track, compare, report, export, ensemble, assimilate, events, cache)
for _module in _MODULES:
    main.add_command(_module.command)

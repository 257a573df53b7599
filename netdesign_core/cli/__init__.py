"""The `netdesign` command."""

import os
import sys
from collections.abc import Sequence

from netdesign_core.cli.arguments import build_parser
from netdesign_core.cli.commands import run
from netdesign_core.cli.dashboard import open_dashboard
from netdesign_core.cli.flags import with_negative_values_joined
from netdesign_core.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = build_parser().parse_args(
            with_negative_values_joined(sys.argv[1:] if argv is None else argv)
        )
        if arguments.command is None:
            return open_dashboard(arguments.host, arguments.port, not arguments.no_browser)
        run(arguments)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0

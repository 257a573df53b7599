"""The `netdesign` command."""

import codecs
import io
import os
import sys
from collections.abc import Sequence

from netdesign_core.cli.dashboard import dashboard_arguments, open_dashboard
from netdesign_core.errors import InputError

_SPELLED = {"τ": "tau", "θ": "theta", "−": "-", "→": "->"}


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_SPELLED.get(each, "?") for each in error.object[error.start : error.end]), error.end


def _never_fail_on_a_character() -> None:
    """A Windows console, or a file that it is sent to, may have no τ."""
    codecs.register_error("netdesign", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="netdesign")


def _obey(words: Sequence[str]) -> int:
    if arguments := dashboard_arguments(words):
        return open_dashboard(arguments)
    # These load the numerical libraries, which the dashboard's server would have to load again.
    from netdesign_core.cli.arguments import build_parser
    from netdesign_core.cli.commands import run
    from netdesign_core.cli.flags import with_negative_values_joined

    arguments = build_parser().parse_args(with_negative_values_joined(words))
    if arguments.command is None:
        return open_dashboard(arguments)
    run(arguments)
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    _never_fail_on_a_character()
    try:
        return _obey(sys.argv[1:] if argv is None else argv)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0

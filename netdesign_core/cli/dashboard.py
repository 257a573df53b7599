"""Starts Streamlit on the dashboard. Nothing slow is imported here: the server does that as it starts."""

import argparse
import os
import re
import subprocess
import sys
import tomllib
from collections.abc import Iterator, Sequence
from typing import Any

from netdesign_core.errors import check_whole
from netdesign_core.resources import APP_FOLDER


def add_dashboard_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="default: 8501, or the next that is free")
    host = "default: localhost, which only this machine can reach"
    parser.add_argument("--host", default="localhost", metavar="H", help=host)
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def dashboard_arguments(words: Sequence[str]) -> argparse.Namespace | None:
    """None unless the words ask for the dashboard and nothing else."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    add_dashboard_flags(parser)
    try:
        arguments, others = parser.parse_known_args(words)
    except argparse.ArgumentError:
        return None
    return None if others else arguments


def _as_variables(table: dict[str, Any], prefix: str = "STREAMLIT") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        name = f"{prefix}_{re.sub('(?<=[a-z])(?=[A-Z])', '_', key).upper()}"
        if isinstance(value, dict):
            yield from _as_variables(value, name)
        else:
            yield name, str(value).lower() if isinstance(value, bool) else str(value)


def open_dashboard(arguments: argparse.Namespace) -> int:
    # Streamlit looks for our settings beside the file that it runs, and they are beside app.py.
    settings = tomllib.loads((APP_FOLDER / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    for name, value in _as_variables(settings):
        os.environ.setdefault(name, value)
    server = APP_FOLDER / "pages/shared/start/server.py"
    # -P keeps the user's folder off the import path.
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(server)]
    # Without a name to print, Streamlit asks a web service for this machine's public address.
    name = "localhost" if arguments.host in ("0.0.0.0", "::") else arguments.host
    command += [f"--server.address={arguments.host}", f"--browser.serverAddress={name}"]
    if arguments.port is not None:
        check_whole("The port", arguments.port, 1, 65535)
        command.append(f"--server.port={arguments.port}")
    if not arguments.no_browser:
        command += ["--", "--browser"]
    if os.name == "posix":
        os.execv(sys.executable, command)  # So that stopping this process stops the server.
    return subprocess.call(command)

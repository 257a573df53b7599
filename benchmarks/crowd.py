"""The server's processor time for many visitors, who speak its protocol and draw nothing."""

import json
import statistics
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.browser import ready_made_command
from benchmarks.timing import report
from tests.browser.driver import Server

VISITORS, ROUNDS = 30, 5


class _Visitor:
    def __init__(self, socket: Any) -> None:
        self.socket, self.seed_box, self.page = socket, "", ""

    def ask(self, seed: int | None) -> None:
        message = BackMsg()
        message.rerun_script.page_script_hash = self.page
        if seed is not None:
            message.rerun_script.widget_states.widgets.add(id=self.seed_box, double_value=seed)
        self.socket.send(message.SerializeToString())

    def charts(self) -> list[str]:
        """Waits for the page to end."""
        charts = []
        while True:
            message = ForwardMsg.FromString(self.socket.recv(timeout=300))
            element = message.delta.new_element
            assert not element.HasField("exception"), element.exception.message
            self.page = message.navigation.page_script_hash or self.page
            if "Seed" in element.number_input.label:
                self.seed_box = element.number_input.id
            if element.HasField("plotly_chart") and json.loads(element.plotly_chart.spec)["data"]:
                charts.append(element.plotly_chart.spec)
            if (
                message.HasField("script_finished")
                and message.script_finished == message.FINISHED_SUCCESSFULLY
            ):
                return charts


def _seconds_each(server: Any, seed_of: Callable[[int, int], int], rounds: int = ROUNDS) -> float:
    process, times = psutil.Process(server.process.pid), []
    address = f"{server.url.replace('http', 'ws')}/_stcore/stream"
    with ExitStack() as stack:
        visitors = [
            _Visitor(stack.enter_context(connect(address, proxy=None, max_size=None, max_queue=None)))
            for _ in range(VISITORS)
        ]
        last: list[list[str]] = [[]] * VISITORS
        for turn in range(rounds + 1):
            began = sum(process.cpu_times()[:2])
            for number, visitor in enumerate(visitors):
                visitor.ask(seed_of(turn, number) if turn else None)
            pages = [visitor.charts() for visitor in visitors]
            times.append(sum(process.cpu_times()[:2]) - began)
            assert all(len(new) == 3 and new != old for new, old in zip(pages, last, strict=True))
            last = pages
    return float(statistics.median(times[1:])) / VISITORS


def new_seed(_: Path) -> None:
    with ready_made_command() as command, Server(*command) as server:
        theirs = _seconds_each(server, lambda turn, _: turn)
    with Server() as server:
        same = _seconds_each(server, lambda turn, _: turn)
        report("the server's time for each of 30 visitors, who all type one new seed", same, theirs)
        own = _seconds_each(server, lambda turn, number: 100 * turn + number, rounds=1)
        report("the same, when each types a seed of their own", own, theirs)

"""Both ways of starting, on a machine where Streamlit would advertise."""

import sys

import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from netdesign_core.resources import APP_FOLDER
from tests.browser.driver import Server

WAYS = {
    "netdesign": ([sys.executable, "-m", "netdesign_core"], "--port"),
    "streamlit": ([sys.executable, "-m", "streamlit", "run", str(APP_FOLDER / "app.py")], "--server.port"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the stand-in for a browser is a shell command")
@pytest.mark.parametrize("way", WAYS)
def test_the_address_is_printed_and_nothing_pops_up(way, visitor, tmp_path, monkeypatch):
    (tmp_path / ".cursor").mkdir()
    opened, frames = tmp_path / "opened", []
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("DISPLAY", ":99")  # Without one, Streamlit is headless of its own accord.
    monkeypatch.setenv("BROWSER", f"sh -c 'echo %s > {opened}'")
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    visitor.page.on(
        "websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(frame))
    )
    with Server(*WAYS[way]) as server:
        visitor.open(f"{server.url}/network")
        assert server.url in server.output()
    sessions = [
        each.new_session for each in map(ForwardMsg.FromString, frames) if each.HasField("new_session")
    ]
    assert sessions
    assert not any(session.initialize.recommend_skills_install for session in sessions)
    if way == "netdesign":
        assert opened.read_text().strip() == server.url

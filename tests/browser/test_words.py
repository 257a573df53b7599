"""No page shows a retired word: in its text, its menus, its tooltips or its charts."""

import ast
import json
from pathlib import Path

import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.retired_words import chart_text, retired_words

PAGES = Path(__file__).resolve().parents[2] / "pages"
QUICK = "network=generate:geometric:n=48:radius=0.22&replicates=6&effort=0.01"
TABS = '[class*="st-key-tabs_"]:not(.st-key-tabs_estimand) [role=radio][aria-checked=false]'


def section_names():
    trees = (ast.parse(path.read_text("utf-8")) for path in PAGES.rglob("*.py"))
    calls = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call))
    names = (call.args[1] for call in calls if ast.unparse(call.func).split(".")[-1] == "section")
    return sorted({name.value for name in names if isinstance(name, ast.Constant)})


def hidden_text(message):
    """What the server sent that shows only under the pointer, or in an open menu or popover."""
    for field, value in message.ListFields():
        for item in value if field.is_repeated else [value]:
            if hasattr(item, "ListFields"):
                yield from hidden_text(item)
            elif field.name == "spec":
                yield chart_text(json.loads(item))
            elif field.name in ("help", "label", "options", "placeholder") and isinstance(item, str):
                yield item.replace("\\", "")


@pytest.mark.parametrize(
    ("query", "left_out"),
    [("", ()), ("&method=patches&goal=tte&patch_size=4", ("Network", "Learn"))],
    ids=["tau", "balanced clusters"],
)
def test_no_page_shows_a_retired_word(server, visitor, query, left_out):
    page, frames, shown = visitor.page, [], {}
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(frame)))

    def read(place):
        closed = page.locator("details:not([open]) > summary").filter(visible=True)
        for _ in range(closed.count()):
            closed.first.click()
            visitor.settle()
        hidden = [text for frame in frames for text in hidden_text(ForwardMsg.FromString(frame).delta)]
        frames.clear()
        shown[place] = " | ".join([page.locator("body").inner_text(), *hidden])

    visitor.open(f"{server.url}/?{QUICK}{query}&open={','.join(section_names())}")
    for name in ("Overview", "Network", "Design", "Compare", "Simulate", "Analyse", "Learn"):
        if name in left_out:
            continue
        if name != "Overview":
            visitor.go(name)
        read(name)
        if name == "Analyse":
            visitor.click("Fill in simulated outcomes")
            read("Analyse: simulated")
        for tab in page.get_by_test_id("stMain").locator(TABS).all_inner_texts():
            visitor.click(tab.splitlines()[-1], "radio")
            read(f"{name}: {tab}")
    assert "Simulate: Sensitivity analysis" in shown
    assert "The same seed gives the same design" in shown["Overview"]  # A tooltip.
    assert "draws" in shown["Overview"]  # A chart's hover.
    found = [
        f"{place}: {word}"
        for place, text in shown.items()
        for word in retired_words(text, place.startswith("Learn"))
    ]
    assert not found, "\n".join(found)

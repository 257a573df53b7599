"""Runs the dashboard without a browser."""

import html
import re
from pathlib import Path

from streamlit.testing.v1 import AppTest

from netdesign_core.report.document import make_report
from pages.shared.state.briefs import brief_of
from pages.shared.state.work import Work

APP = Path(__file__).resolve().parents[2] / "app.py"


def visit(page=None, **query):
    app = AppTest.from_file(APP, default_timeout=300)
    app.query_params.update({"replicates": "6", "effort": "0.01"} | query)
    return (app.switch_page(f"pages/{page}.py") if page else app).run()


def messages(elements):
    """The text of warnings or errors, without its Markdown escapes."""
    return " ".join(re.sub(r"\\(.)", r"\1", element.value) for element in elements)


def text(app):
    assert not app.exception, app.exception[0].stack_trace
    bodies = [element.proto.body for element in app.get("html") if "nd-" in element.proto.body[:20]]
    shown = html.unescape(re.sub("<[^>]*>", " ", " ".join(bodies)))
    return " ".join([shown, messages([*app.error, *app.warning, *app.info])])


def report_of(app):
    return make_report(brief_of(Work(app.session_state["workspace"])))


def labelled(elements, label):
    return next(element for element in elements if label in element.label.replace("\\", ""))


def upload(app, label, name, content):
    data = content.encode() if isinstance(content, str) else content
    return labelled(app.file_uploader, label).set_value((name, data, "application/octet-stream")).run()


def click(app, label):
    return labelled(app.button, label).click().run()


def pick(app, label, option):
    return labelled(app.selectbox, label).select(option).run()

import json
import re
from html.parser import HTMLParser

import networkx as nx
import pandas as pd

from netdesign_core.cli import main
from tests.pages.files import links, trial

MARKUP = "</script><i>{{ 7 * 7 }}</i>"


class Page(HTMLParser):
    """What a browser would make of the report: its tags, its visible text, and its charts."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.charts, self._inside = set(), "", [], None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self._inside = dict(attributes).get("type", tag)

    def handle_endtag(self, tag):
        self._inside = None

    def handle_data(self, data):
        if self._inside == "application/json":
            self.charts.append(json.loads(data))
        elif self._inside not in ("script", "style"):
            self.text += re.sub(r"\s+", " ", data)


def test_what_a_user_wrote_stays_text(tmp_path):
    links = pd.DataFrame(nx.karate_club_graph().edges, columns=["source", "target"]).astype(str)
    links.replace("0", MARKUP).to_csv(tmp_path / "a&b.csv", index=False)
    out = tmp_path / "report.html"
    options = ["--replicates=4", "--effort=0.01", f"--names=Control,{MARKUP}", f"--out={out}"]
    main(["report", str(tmp_path / "a&b.csv"), *options])
    page = Page(out.read_text("utf-8"))
    assert "i" not in page.tags
    assert f"in {MARKUP}" in page.text
    assert "a&b.csv" in page.text
    assert any("&lt;i&gt;" in trace.get("name", "") for chart in page.charts for trace in chart["data"])


def report_of(tmp_path, results, *options):
    (tmp_path / "links.csv").write_text(links(1, "pupil"))
    results.to_csv(tmp_path / "trial.csv", index=False)
    files = [
        str(tmp_path / "links.csv"),
        f"--results={tmp_path / 'trial.csv'}",
        f"--out={tmp_path / 'r.html'}",
    ]
    main(["report", *files, "--replicates=4", "--effort=0.01", *options])
    return Page((tmp_path / "r.html").read_text("utf-8"))


def test_doubts_come_before_the_findings_and_the_method_is_the_one_used(tmp_path):
    results = trial("pupil")
    results.loc[[3, 17, 40], "outcome"] = -99
    text = report_of(tmp_path, results).text
    assert text.index("Does -99") < text.index("Treating everyone")
    assert "(999 draws) under complete randomisation" in text
    assert "HC3" not in text
    assert "--missing" not in text


def test_without_names_the_notes_keep_their_counts_and_lose_their_ids(tmp_path):
    page = report_of(tmp_path, trial("pupil").iloc[2:], "--no-names")
    assert "2 units of the network had no row" in page.text
    assert "pupil" not in page.text + json.dumps(page.charts)

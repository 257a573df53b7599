import pandas as pd

from netdesign_core.notebook import html_table


def test_users_text_stays_text_in_cells_headings_index_and_notes():
    frame = pd.DataFrame({"<b>": ["<script>"], "size": [1.23456]}, index=pd.Index(["<i>"], name="<u>"))
    shown = html_table(frame, ["<img src=x>"])
    for tag in ("b", "script", "i", "u", "img src=x"):
        assert f"<{tag}>" not in shown
        assert f"&lt;{tag}&gt;" in shown
    assert "<td>1.235</td>" in shown

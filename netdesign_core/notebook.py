"""How results show themselves in a notebook."""

import html
from collections.abc import Iterable

import pandas as pd


def html_table(frame: pd.DataFrame, notes: Iterable[str] = ()) -> str:
    """Returns the table, and a paragraph for each note, with all text escaped. A named index is shown."""
    table = frame.to_html(index=any(frame.index.names), float_format="{:.4g}".format, na_rep="–", border=0)
    return "\n".join([table, *(f"<p>{html.escape(note)}</p>" for note in notes)])

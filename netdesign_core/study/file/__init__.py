"""A study as one file: a zip of JSON and CSV, described in docs/study-file.md."""

from netdesign_core.study.file.archive import SUFFIX, open_study, save_study
from netdesign_core.study.file.migrations import FORMAT_VERSION

__all__ = ["FORMAT_VERSION", "SUFFIX", "open_study", "save_study"]

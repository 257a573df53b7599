"""The zip around a study's members, and the refusal of one that is damaged, too large or too new."""

import io
import json
import zipfile

import numpy as np
import pandas as pd

from netdesign_core.errors import InputError
from netdesign_core.network.limits import MAX_EDGES
from netdesign_core.resources import version
from netdesign_core.study.file.migrations import FORMAT_VERSION, Members, migrate
from netdesign_core.study.file.schema import from_members, to_members
from netdesign_core.study.model import StudyRecord
from netdesign_core.tables.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES

FORMAT = "netdesign study"
SUFFIX = ".netdesign"
HEADER = "study.json"


def save_study(study: StudyRecord) -> bytes:
    members = to_members(study)
    members[HEADER] = {"format": FORMAT, "version": FORMAT_VERSION, "written_by": version()} | members[HEADER]
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            text = (
                content.to_csv(index=False, lineterminator="\n")
                if name.endswith(".csv")
                else json.dumps(content, indent=1 if name == HEADER else None)
            )
            # A bare ZipInfo has no date: equal studies, equal files.
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def bundled_study(archive: zipfile.ZipFile) -> zipfile.ZipInfo | None:
    """Returns the study in a zip file that also holds its workbook and its report."""
    return next((item for item in archive.infolist() if item.filename.endswith(SUFFIX)), None)


def open_study(data: bytes, name: str) -> StudyRecord:
    try:
        if (inner := bundled_study(outer := zipfile.ZipFile(io.BytesIO(data)))) is not None:
            data = outer.open(inner).read(MAX_FILE_BYTES + 1)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(item.file_size for item in archive.infolist())
            if len(data) > MAX_FILE_BYTES or unpacked > MAX_UNPACKED_BYTES:
                raise InputError("it is past the limits of 200 MB, or 1 GB unpacked.")
            header = json.loads(archive.read(HEADER))
            if header["format"] != FORMAT or header["version"] < 1:
                raise ValueError
            if header["version"] > FORMAT_VERSION:
                raise InputError(
                    f"it was saved by a newer netdesign (format {header['version']}). Update netdesign to"
                    " open it."
                )
            return from_members(migrate(_members(archive), header["version"]))
    except InputError as error:
        raise InputError(f"{name} cannot be opened: {error}") from None
    except Exception:  # Damage can surface as almost any error, from zlib, JSON, pandas or NumPy.
        raise InputError(
            f"{name} is damaged, or is not a study that netdesign saved. Try another copy; a file of links "
            "belongs on the Network page."
        ) from None


def _members(archive: zipfile.ZipFile) -> Members:
    members: Members = {}
    for name in archive.namelist():
        if name.endswith(".json") and "/" not in name:
            members[name] = json.loads(archive.read(name))
        elif name.endswith("links.csv") and "/" not in name:
            with archive.open(name) as member:
                types = {"source": np.int32, "target": np.int32, "weight": object}
                members[name] = links = pd.read_csv(member, dtype=types, nrows=2 * MAX_EDGES + 1)
            if "weight" in links:  # Not every version of pandas reads a float back to its last digit.
                links["weight"] = links["weight"].to_numpy().astype(float)
    return members

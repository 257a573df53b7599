"""The real networks behind Lebbe and Dey's paper, which are not ours to ship, fetched from their sources."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.request import urlopen

from netdesign_core.errors import InputError
from netdesign_core.network.reading import read
from netdesign_core.tables import limits


@dataclass(frozen=True)
class RemoteNetwork:
    label: str
    host: str
    url: str
    file_name: str
    credit: str
    prepare: Callable[
        [bytes], bytes | None
    ]  # Returns the file to read, or None if it is not the one expected.
    by_hand: str = ""  # What to know before downloading it in another way.


def _gzipped(data: bytes) -> bytes | None:
    return data if data.startswith(b"\x1f\x8b") else None


def _links_only(data: bytes) -> bytes | None:
    """Writes a GML file afresh, with its units numbered in order, so that no label or attribute survives."""
    try:
        reading = read(data, "download.gml")
    except InputError:  # Its message could quote the file.
        return None
    if reading.options.form != "gml":
        return None
    network = reading.network
    nodes = [f"node [ id {unit} ]" for unit in range(network.n_units)]
    pairs = zip(network.sources.tolist(), network.targets.tolist(), strict=True)
    edges = [f"edge [ source {source} target {target} ]" for source, target in pairs]
    return "\n".join(["graph [", "directed 0", *nodes, *edges, "]", ""]).encode()


REMOTE_NETWORKS = {
    "facebook": RemoteNetwork(
        "ego-Facebook",
        "SNAP",
        "https://snap.stanford.edu/data/facebook_combined.txt.gz",
        "facebook_combined.txt.gz",
        "SNAP's ego-Facebook has 4,039 people and 88,234 friendships (McAuley and Leskovec 2012). Lebbe and"
        " Dey's paper used 220 of these people, and does not say which.",
        _gzipped,
    ),
    "college": RemoteNetwork(
        "the college housing network",
        "GitHub",
        "https://raw.githubusercontent.com/GreggHartvigsen/Network-epidemic-model-college-campus/3acbfe67d29363ed7154e269a7ebaf47103ff0e9/g.housing.201909.S19.gml",
        "college_housing_hartvigsen_2021.gml",
        "This network links those of SUNY Geneseo's 4,919 students who shared a home in autumn 2019"
        " (Hartvigsen 2021, from the GitHub repository"
        " GreggHartvigsen/Network-epidemic-model-college-campus). Lebbe and Dey's paper used 278 of these"
        " students, and does not say which. The source states no licence. Its student numbers are removed as"
        " it is fetched.",
        _links_only,
        "That copy still has the student numbers, in its attribute pidm.",
    ),
}


def fetch(remote: RemoteNetwork, *, timeout: float = 20) -> bytes:
    """Returns the network's file, ready for `read`. Gives up if it has not all come in `timeout` seconds."""
    host, url = remote.host, remote.url
    cure = f"Try again later, or download {url} yourself and open it as a file. {remote.by_hand}".strip()
    if not url.startswith(("http://", "https://")):
        raise InputError(f"{url} is not a web address. It must start with https://.")
    deadline, data = time.monotonic() + timeout, bytearray()
    try:
        with urlopen(url, timeout=timeout) as response:
            promised = response.length or 0
            while max(promised, len(data)) <= limits.MAX_FILE_BYTES and (block := response.read1(1 << 16)):
                data += block
                if time.monotonic() > deadline:
                    raise TimeoutError
    except HTTPError as error:
        error.close()
        raise InputError(f"{host} answered with error {error.code}. {cure}") from None
    except (OSError, HTTPException, ValueError):
        raise InputError(f"{host} could not be reached; this computer may be offline. {cure}") from None
    if max(promised, len(data)) > limits.MAX_FILE_BYTES:
        raise InputError(f"The download is over the limit of 200 MB, so it is not the expected file. {cure}")
    if len(data) < promised or (prepared := remote.prepare(bytes(data))) is None:
        raise InputError(f"The download was cut short, or a sign-in page came in its place. {cure}")
    return prepared


def credit_for(file_name: str) -> str:
    """Returns the credit of the fetched network that has this file name, or "" for any other file."""
    return next((remote.credit for remote in REMOTE_NETWORKS.values() if remote.file_name == file_name), "")

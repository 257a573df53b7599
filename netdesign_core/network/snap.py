"""The ego-Facebook network of McAuley and Leskovec (2012), fetched from SNAP."""

import time
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.request import urlopen

from netdesign_core.errors import InputError
from netdesign_core.tables import limits

EGO_FACEBOOK_URL = "https://snap.stanford.edu/data/facebook_combined.txt.gz"


def fetch_ego_facebook(url: str = EGO_FACEBOOK_URL, *, timeout: float = 20) -> bytes:
    """The gzipped edge list, ready for `read`. Gives up if it has not all come within `timeout` seconds."""
    cure = f"Try again later, or download {url} yourself and open it as a file."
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
        raise InputError(f"SNAP answered with error {error.code}. {cure}") from None
    except (OSError, HTTPException, ValueError):
        raise InputError(f"SNAP could not be reached; this computer may be offline. {cure}") from None
    if max(promised, len(data)) > limits.MAX_FILE_BYTES:
        raise InputError(f"The download is over the limit of 200 MB, so it is not the expected file. {cure}")
    if len(data) < promised or not data.startswith(b"\x1f\x8b"):
        raise InputError(f"The download was cut short, or a sign-in page came in its place. {cure}")
    return bytes(data)

"""Bytes in any common encoding, turned into UTF-8 with one kind of line end."""

import codecs
import re
from itertools import pairwise

from netdesign_core.errors import InputError
from netdesign_core.tables.log import Log, quote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = (
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874", "cp932", "cp949",
    "gb18030", "big5", "euc_jp", "koi8_r", "mac_roman", "cp850",
)  # fmt: skip
_ALPHABETS = {
    "cp1252": "àáâãäåæçèéêëìíîïñòóôõöùúûüÿßœšžø",
    "cp1250": "áäčďéěíĺľňóôŕřšťúůýžąćęłńśźżőűöüăâîşţđ",
    "cp1254": "çğıöşüâîû",
    "cp1251": "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґў",
    "mac_roman": "àáâãäåæçèéêëìíîïñòóôõöøùúûüß",
}
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined", "utf-7"}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
_CONTROLS = bytes([*range(1, 8), *range(14, 26), *range(28, 31)])
_FOREIGN_LINE = re.compile(rb"[\x80-\xff][^\r\n]{0,200}")
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def decode(data: bytes, encoding: str | None, log: Log) -> bytes:
    chosen = encoding or _marked_encoding(data)
    if not (chosen or "").lower().replace("_", "-").startswith(("utf-16", "utf-32", "utf16", "utf32")):
        _refuse_binary(data, log.name)
    chosen = chosen or _guess_encoding(data, log)
    text = _to_utf8(data, chosen, log).removeprefix(codecs.BOM_UTF8)
    log.chosen["encoding"] = chosen
    if b"\r" in text:
        text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not text or text.isspace():
        raise InputError(f"{log.name} is empty. Save or export it again.")
    return text


def _refuse_binary(data: bytes, name: str) -> None:
    head = data[:8192]
    if len(head) - len(head.translate(None, _CONTROLS)) > len(head) / 50 or head.count(0) > len(head) * 0.9:
        raise InputError(f"{name} is not text, a workbook or a graph format. Save it as CSV or Excel.")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd, pairs = data[:2000:2].count(0), data[1:2000:2].count(0), len(data[:2000]) / 2
    if max(even, odd) > pairs / 8 and min(even, odd) < max(even, odd) / 10 and pairs >= 2:
        line_end, encoding = (b"\n\0", "utf-16-le") if odd > even else (b"\0\n", "utf-16-be")
        if line_end in data[:8192] or max(even, odd) > pairs * 0.9:
            return encoding
    declared = _DECLARED.match(data[:200])
    # A declaration that can be read as ASCII is wrong if it says UTF-16.
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def _guess_encoding(data: bytes, log: Log) -> str:
    if data.isascii():
        return "utf-8"
    found = zip(range(500), _FOREIGN_LINE.finditer(data), strict=False)
    sample = b"\n".join(data[max(0, at.start() - 20) : at.end()].splitlines()[-1] for _, at in found)
    as_utf8 = sample.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    if broken <= sum(not letter.isascii() for letter in as_utf8) - broken:
        return "utf-8"
    encoding = _code_page(sample)
    example = re.search(r"\w*[^\0-\x7f]+\w*", sample.decode(encoding, "replace"))
    log.ask(
        f"{log.name} is not UTF-8, so its encoding was guessed as {encoding}. "
        f"Is {quote(example[0] if example else '')} spelled right? If not, {_cure(log)}.",
        flags="--encoding",
    )
    return encoding


def _cure(log: Log) -> str:
    return "choose another encoding" if log.has_options else "save the file as UTF-8"


def _code_page(sample: bytes) -> str:
    """Detectors are erratic on a few names, so first try the code pages whose letters spell like words."""
    for encoding, alphabet in _ALPHABETS.items():
        text = sample.decode(encoding, "replace")
        foreign = {letter.lower()[0] for letter in text if not letter.isascii()} - set("i’‘–—“”°€\xa0…")
        words = [word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()]
        if encoding == "cp1251":
            spelled = any(map(str.istitle, words)) and not re.search("[A-Za-z]", "".join(words))
        else:
            spelled = not re.search(r"[^\0-\x7f]{4}", text)
        odd_case = any(a.islower() and b.isupper() and not b.isascii() for w in words for a, b in pairwise(w))
        if foreign <= set(alphabet) and spelled and not odd_case:
            return encoding
    from charset_normalizer import from_bytes

    if best := from_bytes(sample, cp_isolation=list(_CODE_PAGES)).best():
        return best.encoding
    return "latin-1" if "\ufffd" in sample.decode("cp1252", "replace") else "cp1252"


def _to_utf8(data: bytes, encoding: str, log: Log) -> bytes:
    try:
        codec = codecs.lookup(encoding).name
        if codec in _NOT_FOR_FILES:
            raise LookupError(encoding)
        if codec != "utf-8":
            return data.decode(encoding).encode()
    except UnicodeError as error:
        row = data[: getattr(error, "start", 0)].count(b"\n") + 1
        raise InputError(
            f"Row {row} of {log.name} is not in the encoding {encoding}. "
            "Choose another encoding, or save the file as UTF-8."
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"{quote(encoding)} is not a known encoding. Try utf-8, utf-16 or cp1252.") from None
    try:
        if not data.isascii():
            data.decode()
    except UnicodeDecodeError as error:
        row = data[: error.start].count(b"\n") + 1
        log.ask(
            f"Row {row} has a letter that is not UTF-8; such letters were read in the encoding cp1252. "
            f"Are the names spelled right? If not, {_cure(log)}.",
            flags="--encoding",
        )
        return data.decode(errors="surrogateescape").translate(_STRAY_BYTES).encode()
    return data

"""XML, read as a stream and without entities."""

import io
from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from netdesign_core.errors import InputError
from netdesign_core.network.limits import check_size

_DEEPEST = 200


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def nearest(around: list[Element], tag: str) -> Element | None:
    return next((element for element in reversed(around) if tag_of(element) == tag), None)


def elements(text: bytes, name: str, whole: Collection[str]) -> Iterator[tuple[Element, list[Element]]]:
    """Each `graph` as it opens, and each element in `whole` once it is complete, with those around it."""
    check_size(name, units=text.count(b"<node "), edges=text.count(b"<edge "))
    open_elements: list[Element] = []
    wanted_open = 0
    stream = io.TextIOWrapper(io.BytesIO(text.lstrip()), "utf-8")
    try:
        for event, element in iterparse(stream, ("start", "end")):
            tag = tag_of(element)
            if event == "start":
                open_elements.append(element)
                wanted_open += tag in whole
                if len(open_elements) > _DEEPEST:
                    raise InputError(f"{name} is nested more than {_DEEPEST} levels deep. Export it again.")
                if tag == "graph":
                    yield element, open_elements
                continue
            open_elements.pop()
            if tag in whole:
                wanted_open -= 1
                yield element, open_elements
            if open_elements and (tag in whole or not wanted_open):
                open_elements[-1].remove(element)
    except DefusedXmlException:
        raise InputError(
            f"{name} defines XML entities, which can expand without limit. Export it without them."
        ) from None
    except ParseError as error:
        raise InputError(f"{name} is not well-formed XML ({error}). Export it again.") from None

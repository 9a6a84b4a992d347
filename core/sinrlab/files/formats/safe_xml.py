"""XML within the limits. Entities are refused, and no reference is followed."""

import re
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.source import Source

_ROOT = re.compile(r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*+>)*+<(?:[\w.-]++:)?([\w.-]++)", re.DOTALL)
_ENDS_EARLY = (3, 5, 6, 20)  # expat: no element found, unclosed token, partial character, unclosed CDATA
_CHUNK = 1 << 22


def root_tag(source: Source) -> str:
    """Return the name of the first element, or "" if the text does not start as XML does."""
    found = _ROOT.match(source.text, 0, 100_000)
    return found[1] if found else ""


def parse(source: Source, target: Any) -> None:
    """Stream the XML to a parser target."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import XMLParser

    name, text = source.name, source.text.lstrip()
    if text.count("<") - text.count("</") > limits.CONTAINERS or text.count("=") > limits.CELLS:
        raise InputError(f"{name}: there are more XML elements than the limit of {limits.CONTAINERS:,}.")
    parser = XMLParser(target=target)
    try:
        for at in range(0, len(text), _CHUNK):
            parser.feed(text[at : at + _CHUNK])
        parser.close()
    except DefusedXmlException:
        raise InputError(f"{name}: XML that declares entities is not read. Save it without them.") from None
    except ParseError as error:
        cause = f"this is not valid XML ({str(error).partition(':')[0]})"
        cause = "the XML ends early. The file looks cut off" if error.code in _ENDS_EARLY else cause
        raise InputError(f"{name}, line {error.position[0]}: {cause}.") from None


def check_depth(name: str, depth: int) -> None:
    if depth > limits.NESTING:
        raise InputError(f"{name}: the XML is nested deeper than the limit of {limits.NESTING} levels.")


def tree(source: Source) -> Element:
    """Return the root element. Tags keep their namespaces, so search with ``{*}tag``."""
    builder = _ShallowBuilder(source.name)
    parse(source, builder)
    return builder.close()


class _ShallowBuilder(TreeBuilder):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._name, self._depth = name, 0

    def start(self, tag: Any, attributes: Any) -> Element:
        self._depth += 1
        check_depth(self._name, self._depth)
        return super().start(tag, attributes)

    def end(self, tag: str) -> Element:
        self._depth -= 1
        return super().end(tag)

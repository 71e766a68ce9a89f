"""A server's URL, and the form of it that may be shown."""

import re
from urllib.parse import parse_qsl, quote, unquote

# Users paste passwords as they are, so one runs to the last @ ahead of the query, whatever it holds.
_CREDENTIALS = re.compile(r"(?P<user>[^:/?]*)(?::(?P<password>(?:(?!\?\w+=).)*))?@", re.DOTALL)
_PLACE = re.compile(r"(\[[\w:.%]+\]|([\w%-]{1,63}(\.|(?![\w%-])))*)(:(?P<port>\d{1,5}))?(/[^@]*)?")


class Address:
    """`url` is for connecting. As text, an address has neither its password nor its query."""

    def __init__(self, text: str) -> None:
        """Raises `ValueError`, which never quotes `text`, if it is no URL."""
        scheme, separator, rest = text.strip().partition("://")
        credentials = _CREDENTIALS.match(rest)
        place, _, query = rest[credentials.end() if credentials else 0 :].partition("?")
        parts = _PLACE.fullmatch(place)
        if not (separator and re.fullmatch(r"[\w+]+", scheme) and parts and int(parts["port"] or 0) < 2**16):
            raise ValueError("not a URL")
        login = shown_login = ""
        if credentials:
            login = shown_login = f"{_escaped(credentials['user'])}@"
            if credentials["password"]:
                login = f"{login[:-1]}:{_escaped(credentials['password'])}@"
                shown_login = f"{shown_login[:-1]}:***@"
        self.scheme = scheme.lower()
        self.query = dict(parse_qsl(query))
        self.url = f"{self.scheme}://{login}{place}"
        """Without the query."""
        self._shown = f"{self.scheme}://{shown_login}{place}"

    def __str__(self) -> str:
        return self._shown

    __repr__ = __str__


def _escaped(text: str) -> str:
    return quote(unquote(text), safe="")

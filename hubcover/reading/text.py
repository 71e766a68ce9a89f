"""Files to text: the one place that knows about sizes, byte-order marks and encodings."""

import codecs
import io
import re
from itertools import islice
from pathlib import Path

from hubcover.errors import InputError, suggestion

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CHUNK = 2**20
_FOREIGN_LETTERS = re.compile(rb"[\x80-\xff][\x40-\xff]{0,40}")

# A few place names are too little text for a detector to tell code pages apart. So the first code page
# wins in which they use the letters of one language only.
_WESTERN = ("äöüßéè", "àâçéèêëîïôùûüœ", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäöæøé", "áðéíóúþæö")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1254": ("çğıi̇öşüâî",),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňřšťúůýžľôä", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
}
_OTHER_SCRIPTS = ("cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp1255", "cp1256")
_PUNCTUATION = set("\xa0€£°’\u2018“”–—×²³")


def read_text(path: Path, max_bytes: int, encoding: str | None = None) -> str:
    """The text of a file, with plain line ends. `encoding` applies where the file is not Unicode."""
    raw = read_bytes(path, max_bytes)
    return open_text(raw, unicode_encoding(raw, path) or legacy_encoding(raw, path, encoding)).read()


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """The content of a file or a pipe, unless it is larger than `max_bytes`."""
    content = io.BytesIO()
    try:
        with path.open("rb") as file:
            size = path.stat().st_size
            while size <= max_bytes and (chunk := file.read(_CHUNK)):
                content.write(chunk)
                size = max(size, content.tell())
    except FileNotFoundError:
        beside = [entry.name for entry in islice(path.parent.glob("*"), 1000)]
        raise InputError(f"{path}: there is no such file.{suggestion(path.name, beside)}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    if size > max_bytes:
        raise InputError(f"{path}: the file is larger than the limit of {max_bytes / 2**20:g} MiB.")
    return content.getvalue()


def open_text(raw: bytes, encoding: str) -> io.TextIOWrapper:
    """`raw` as a stream of text, so that a large file is never held twice."""
    return io.TextIOWrapper(io.BytesIO(raw), encoding)


def unicode_encoding(raw: bytes, path: Path) -> str | None:
    """The Unicode encoding that `raw` is in, or None if it is text in some code page."""
    encoding = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None)
    start = raw[:4096]
    if encoding is None and b"\0" in start:
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) < len(start) / 8 or min(even, odd) > max(even, odd) / 10:
            raise InputError(f"{path}: this is not a text file.")
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    if _decodes(raw, encoding or "utf-8"):
        return encoding or "utf-8"
    if encoding:
        raise InputError(f"{path}: the text starts as {encoding}, but is damaged. Save it again as UTF-8.")
    return None


def legacy_encoding(raw: bytes, path: Path, named: str | None) -> str:
    """The code page of `raw`: the one `named`, or else the likeliest."""
    if named:
        if not _decodes(raw, named):
            raise InputError(f"{path}: the text is not {named}. Name its encoding, or save it as UTF-8.")
        return named
    words = foreign_words(raw)
    for encoding in _likely_code_pages(words):
        if _decodes(raw, encoding):
            return encoding
    raise InputError(f"{path}: the encoding of the text is unknown. Save it as UTF-8.")


def foreign_words(raw: bytes) -> list[bytes]:
    """A sample of the words that are not plain ASCII, sorted so that files with the same names agree."""
    words = set()
    for match in islice(_FOREIGN_LETTERS.finditer(raw), 10_000):
        before = raw[max(0, match.start() - 20) : match.start()]
        words.add(re.split(rb"[^A-Za-z]", before)[-1] + match[0])
    return sorted(words)


def _likely_code_pages(words: list[bytes]) -> list[str]:
    from charset_normalizer import from_bytes

    sample = b" ".join(words)
    latin = len(re.findall(rb"[\x80-\xff]{3}", sample)) <= len(words) / 2
    fitting = []
    for encoding, alphabets in _ALPHABETS.items():
        text = sample.decode(encoding, "replace").lower()
        letters = {letter for letter in text if not letter.isascii() and letter not in _PUNCTUATION}
        if latin and any(letters <= set(alphabet) for alphabet in alphabets):
            fitting.append(encoding)
    matches = from_bytes(sample, cp_isolation=["cp1252"] if latin else list(_OTHER_SCRIPTS))
    return [*fitting, *(match.encoding for match in matches), *_ALPHABETS]


def _decodes(raw: bytes, encoding: str) -> bool:
    stream = open_text(raw, encoding)
    try:
        while stream.read(_CHUNK):
            pass
    except UnicodeError:
        return False
    return True

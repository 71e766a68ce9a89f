"""Files to text: the one place that knows about sizes, byte-order marks and encodings."""

from pathlib import Path

from hubcover.errors import InputError


def read_text(path: Path, max_bytes: int, encoding: str | None = None) -> str:
    """The text of a file, with plain line ends."""
    try:
        if Path(path).stat().st_size > max_bytes:
            raise InputError(f"{path} is larger than {max_bytes:,} bytes.")
        return Path(path).read_text(encoding or "utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(f"{path} cannot be read: {error}") from None

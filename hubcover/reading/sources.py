"""From what the user typed to the sheets that it stands for."""

from importlib.resources import files
from os import PathLike, fspath
from pathlib import Path

from hubcover.errors import InputError, suggestion
from hubcover.reading.delimited import MAX_FILE_BYTES, TextSheet
from hubcover.reading.parts import Context
from hubcover.reading.sheets import Sheet
from hubcover.reading.text import read_bytes

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".tab")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls) or one with a password. Save it as a plain .xlsx workbook",
    b"\x1f\x8b": "compressed. Unpack it first",
    b"%PDF": "a PDF document. Give the data as CSV or .xlsx",
    b"PAR1": "a Parquet file. Give the data as CSV, or as a data frame to hubcover.from_arrays",
}


def locate(source: str | PathLike[str], base: Path, context: Context) -> Path:
    """The file or folder that `source` stands for: a bundled name, or else a path from `base`."""
    text = fspath(source)
    if not text.strip() or "\0" in text:
        raise InputError(f"{text!r} is not the name of a file, a folder or a bundled data set.")
    bundled = {
        entry.name: Path(str(entry))
        for entry in files("hubcover.bundled").iterdir()
        if (entry / "flow.csv").is_file()
    }
    path = base / expanded(text)
    if text.casefold() in bundled and not (isinstance(source, PathLike) and exists(path)):
        if exists(path) and not path.samefile(bundled[text.casefold()]):
            context.note(f"{text} is the bundled data set. For your own, write ./{text}.")
        return bundled[text.casefold()]
    if not exists(path) and exists(written_on_windows := base / text.replace("\\", "/")):
        return written_on_windows
    if not exists(path):
        beside = [entry.name for entry in path.parent.glob("*")] if exists(path.parent) else []
        advice = suggestion(path.name, [*bundled, *beside]) or f" The bundled data is {', '.join(bundled)}."
        raise InputError(f"{path}: there is no such file or folder.{advice}")
    return path


def expanded(text: str) -> Path:
    return Path.home() / text[2:] if text.startswith("~/") else Path(text)


def exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:  # a name that is too long, or a folder that may not be searched
        return False


def file_sheets(path: Path, context: Context) -> list[Sheet]:
    """The sheets of one file. Its content decides, not its suffix."""
    raw = read_bytes(path, MAX_FILE_BYTES)
    if raw.startswith(b"PK\x03\x04"):
        from hubcover.reading.workbook import workbook_sheets  # openpyxl is slow to import

        return workbook_sheets(path, raw)
    for start, what in _NOT_READ.items():
        if raw.startswith(start):
            raise InputError(f"{path}: this is {what}.")
    return [TextSheet(path, context, raw)]


def folder_files(folder: Path) -> list[Path]:
    """The files of a folder that may hold data, without those that editors and systems leave there."""
    try:
        return sorted(
            path
            for path in folder.iterdir()
            if path.suffix.casefold() in _TEXT_SUFFIXES + _WORKBOOK_SUFFIXES
            and not path.name.startswith((".", "~"))
            and not path.is_dir()
        )
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}.") from None

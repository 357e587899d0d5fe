"""The files that students handed in, read where they lie. No archive is unpacked to disk."""

import io
import json
import re
import time
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO, Any

from nbformat import from_dict

from popdyn_lib.classroom.course import STAMP
from popdyn_lib.classroom.master import has_tag
from popdyn_lib.core.errors import InputError

_SIZE_LIMIT = 100_000_000
_CLUTTER = re.compile(r"(^|/)(\.[^./]|__MACOSX/|__pycache__/|Thumbs\.db$|desktop\.ini$)")
_MAY_BE_NOTEBOOK = re.compile(r"(?i)\.ipynb[^/]*$|\.(json|txt)$|(^|/)[^./]*$")
_UNREADABLE = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)


@dataclass
class Submission:
    """One file. A notebook keeps only its cells' text: outputs earn nothing."""

    name: str
    modified: float
    fault: str = ""
    cells: list[dict[str, Any]] = field(default_factory=list)  # type, label, source
    stamps: list[str] = field(default_factory=list)
    claims: dict[str, str] = field(default_factory=dict)  # what its metadata says it is

    @property
    def is_meant_as_notebook(self) -> bool:
        return not self.fault or bool(re.search(r"(?i)\.(ipynb|zip)$", self.name))


def read_submissions(source: Path, ignored: Sequence[Path] = ()) -> Iterator[Submission]:
    """Each file in a folder or a zip, and in the zips inside it, one at a time."""
    if not source.exists():
        raise InputError(f"There is no {str(source)!r}. Give the folder or zip of submissions.")
    if source.is_file() and source.suffix.lower() != ".ipynb":
        try:
            archive = zipfile.ZipFile(source)
        except zipfile.BadZipFile:
            raise InputError(
                f"{source.name} is no sound zip. Download it again, or give a folder."
            ) from None
        with archive:
            yield from _members(archive, "", depth=1)
        return
    ignored = [
        path.resolve() for path in ignored if not source.resolve().is_relative_to(path.resolve())
    ]
    for path in sorted(source.rglob("*")) if source.is_dir() else [source]:
        name = path.relative_to(source if source.is_dir() else source.parent).as_posix()
        if path.is_file() and not any(map(path.resolve().is_relative_to, ignored)):
            yield from _read(name, path.stat().st_mtime, path.open, ("rb",), depth=0)


def _members(archive: zipfile.ZipFile, prefix: str, depth: int) -> Iterator[Submission]:
    for member in archive.infolist():
        if not member.is_dir():
            name = member.filename.replace("\\", "/")
            if not member.flag_bits & 0x800:  # many programs write UTF-8 without saying so
                name = _as_utf8(name)
            modified = time.mktime((*member.date_time, 0, 0, -1))
            yield from _read(prefix + name, modified, archive.open, (member,), depth)


def _as_utf8(name: str) -> str:
    try:
        return name.encode("cp437").decode()
    except UnicodeError:
        return name


def _read(
    name: str, modified: float, opener: Any, arguments: tuple[Any, ...], depth: int
) -> Iterator[Submission]:
    name = name.encode(errors="replace").decode()
    if _CLUTTER.search(name):
        return
    is_archive = PurePosixPath(name).suffix.lower() == ".zip" and depth < 2
    if not is_archive and not _MAY_BE_NOTEBOOK.search(name):
        yield Submission(name, modified, "is not a notebook")
        return
    try:
        with opener(*arguments) as file:
            if is_archive:
                # A zip on disk may be a whole class's. One inside another is a student's.
                with zipfile.ZipFile(io.BytesIO(_limited(file)) if depth else file) as archive:
                    yield from _members(archive, f"{name}/", depth + 1)
            else:
                yield _notebook(name, modified, _limited(file))
    except OverflowError:
        yield Submission(name, modified, f"is larger than {_SIZE_LIMIT // 10**6} MB")
    except _UNREADABLE:
        yield Submission(name, modified, "is damaged or locked, and cannot be read")


def _limited(file: IO[bytes]) -> bytes:
    if len(data := file.read(_SIZE_LIMIT + 1)) > _SIZE_LIMIT:
        raise OverflowError
    return data


def _notebook(name: str, modified: float, data: bytes) -> Submission:
    """Read more forgivingly than nbformat, whose schema would refuse work that can be marked."""
    try:
        try:
            notebook = json.loads(data)
        except UnicodeDecodeError:
            notebook = json.loads(data.decode("cp1252", errors="replace"))
        cells = [_cell(from_dict({"metadata": {}} | cell)) for cell in notebook["cells"]]
        about = (notebook.get("metadata") or {}).get("popdyn")
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        stamps = STAMP.findall(data.decode("latin-1"))
        return Submission(
            name, modified, "is not a whole notebook" if data else "is empty", [], stamps
        )
    claims = {key: str(value) for key, value in about.items()} if isinstance(about, dict) else {}
    stamps = STAMP.findall(" ".join([*claims.values(), *(cell["source"] for cell in cells)]))
    return Submission(name, modified, "", cells, list(dict.fromkeys(stamps)), claims)


def _cell(cell: Any) -> dict[str, Any]:
    label = (cell.metadata.get("nbgrader") or {}).get("grade_id")
    label = next((tag for tag in ("parameters", "key") if has_tag(cell, tag)), label)
    source = "".join(cell.source).encode(errors="replace").decode()
    return {"type": str(cell.cell_type), "label": label and str(label), "source": source}

"""What a course folder remembers: its secret, and each student's variant."""

import hashlib
import hmac
import json
import os
import re
import secrets
import unicodedata
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from popdyn_lib.core.errors import InputError

FORMAT = 1
STAMP = re.compile(r"handout-[0-9a-f]{16}")


@dataclass(frozen=True)
class Student:
    id: str
    name: str
    stamp: str  # marks the handout as this student's, whatever its file is later called
    values: dict[str, Any]
    aliases: list[str] = field(default_factory=list)  # other IDs that the roster gives


def file_stem(student_id: str) -> str:
    """An ID as a file name that is safe on every system."""
    stem = re.sub(r"[^\w.@+-]|^[.@+-]|\.$", "_", unicodedata.normalize("NFC", student_id))
    return f"_{stem}" if re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)", stem) else stem


def digest(data: Any) -> str:
    """A short fingerprint of bytes, or of plain data."""
    return hashlib.sha256(
        data if isinstance(data, bytes) else json.dumps(data).encode()
    ).hexdigest()[:16]


def write_whole(path: Path, data: bytes, mode: int = 0o666) -> None:
    """Replace a file in one step, so that an interruption leaves the old one or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        draft.touch(mode)
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def save(path: Path, **record: Any) -> None:
    write_whole(path, json.dumps({"format": FORMAT, **record}, indent=1).encode(), 0o600)


def load(path: Path, name: str) -> Any:
    """One field of a record, or None if there is no such file."""
    if not path.exists():
        return None
    try:
        record = json.loads(path.read_bytes())
        if record["format"] <= FORMAT:
            return record[name]
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged. Restore it from a backup.") from None
    raise InputError(f"{path} was written by a newer popdyn_lib. Upgrade the library.")


class Coursework:
    """One assignment's place in a course folder."""

    def __init__(self, course: Path, name: str) -> None:
        if course.exists() and not course.is_dir():
            raise InputError(f"{course} is a file. Give a folder for --course.")
        self.course, self.name = course, name
        self.handouts = course / "handouts" / name
        self.feedback = course / "grades" / name
        self.records = course / "records" / name
        self._secret: str | None = load(course / "course.json", "secret")

    def record(self, kind: str, student: Student) -> Path:
        return self.records / kind / f"{file_stem(student.id)}.json"

    def students(self) -> list[Student]:
        path = self.records / "variants.json"
        try:
            return [Student(**each) for each in load(path, "students") or []]
        except TypeError:
            raise InputError(f"{path} is damaged. Restore it from a backup.") from None

    def save_students(self, students: list[Student]) -> None:
        if not (self.course / "course.json").exists():
            save(self.course / "course.json", secret=self._secret)
        save(self.records / "variants.json", students=[asdict(each) for each in students])

    def generator(self, student_id: str) -> np.random.Generator:
        return np.random.Generator(np.random.PCG64(int(self._sign("variant", student_id), 16)))

    def stamp(self, student_id: str) -> str:
        return f"handout-{self._sign('stamp', student_id)[:16]}"

    def _sign(self, purpose: str, student_id: str) -> str:
        self._secret = self._secret or secrets.token_hex(32)
        message = json.dumps([purpose, self.name, student_id]).encode()
        return hmac.new(self._secret.encode(), message, "sha256").hexdigest()

"""Many files as one ZIP that is sent as it is made, and file names for users' ids."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # no file on Windows
_READABLE_FILE = 0o100644 << 16


def file_stem(participant: str) -> str:
    """Its id, if that is safe and unique even where case is ignored. Else a hash tells it apart."""
    plain = re.sub(r"[^A-Za-z0-9]+", "-", participant).strip("-")[:60] or "participant"
    if _DEVICE.fullmatch(plain):
        plain = f"participant-{plain}"
    elif re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,59}", participant):
        return participant
    return f"{plain}.{hashlib.sha256(participant.encode()).hexdigest()[:12]}"


def zipped(files: Iterable[tuple[str, bytes]], made_at: datetime) -> Iterator[bytes]:
    """From names and contents. If those fail, what was given has no directory, and never opens."""
    outbox = _Outbox()
    with ZipFile(outbox, "w") as archive:
        for name, content in files:
            entry = ZipInfo(name, made_at.timetuple()[:6])
            entry.external_attr = _READABLE_FILE
            archive.writestr(entry, content, ZIP_DEFLATED)
            yield outbox.take()
    yield outbox.take()


class _Outbox:
    """A file that cannot seek, so that ZipFile never goes back to what has been sent."""

    def __init__(self) -> None:
        self._written: list[bytes] = []

    def write(self, data: bytes, /) -> int:
        self._written.append(data)
        return len(data)

    def take(self) -> bytes:
        taken, self._written = b"".join(self._written), []
        return taken

    def flush(self) -> None:
        pass

    def close(self) -> None:
        pass

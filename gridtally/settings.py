"""Settings, from the environment. docs/reference/settings.md lists them."""

import os
import re
import secrets
from dataclasses import dataclass, field
from pathlib import Path

DEFAULT_DATA_DIR = "gridtally-data"

_KEY_FILE = "operator.key"


class SettingsError(Exception):
    """The service cannot start as it is set up. The message says what to change."""


@dataclass(frozen=True)
class Settings:
    data_dir: Path
    # Any of these may hold a secret, so none is shown in a traceback or a log.
    database_url: str = field(repr=False)
    broker_url: str | None = field(default=None, repr=False)
    operator_key: str | None = field(default=None, repr=False)
    webhook_hosts: tuple[str, ...] = ()

    @classmethod
    def from_environment(cls, data_dir: Path | None = None) -> "Settings":
        folder = (data_dir or Path(_variable("DATA_DIR") or DEFAULT_DATA_DIR)).resolve()
        return cls(
            data_dir=folder,
            database_url=_anchored(_variable("DATABASE_URL"))
            or _sqlite_url(folder / "gridtally.db"),
            broker_url=_variable("BROKER_URL"),
            operator_key=_variable("OPERATOR_KEY") or _kept(folder / _KEY_FILE),
            webhook_hosts=tuple(
                (_variable("WEBHOOK_HOSTS") or "").lower().replace(",", " ").split()
            ),
        )

    @property
    def key_file(self) -> Path:
        return self.data_dir / _KEY_FILE

    @property
    def url_file(self) -> Path:
        """Where `gridtally serve` says its address, for the other commands."""
        return self.data_dir / "url"

    def served_url(self) -> str | None:
        return _kept(self.url_file)

    def make_operator_key(self) -> str:
        key = "gt_" + secrets.token_urlsafe(32)
        descriptor = os.open(self.key_file, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600)
        with os.fdopen(descriptor, "w") as file:
            print(key, file=file)
        return key

    def require_broker_url(self) -> str:
        if self.broker_url is None:
            raise SettingsError("Set GRIDTALLY_BROKER_URL, or use `gridtally serve`.")
        return self.broker_url

    def require_operator_key(self) -> str:
        if self.operator_key is None:
            raise SettingsError("Set GRIDTALLY_OPERATOR_KEY: there is no mode without keys.")
        return self.operator_key

    def environment(self) -> dict[str, str]:
        """These settings, for a child process."""
        return {
            "GRIDTALLY_DATA_DIR": str(self.data_dir),
            "GRIDTALLY_DATABASE_URL": self.database_url,
            "GRIDTALLY_BROKER_URL": self.broker_url or "",
            "GRIDTALLY_OPERATOR_KEY": self.operator_key or "",
        }


def _variable(name: str) -> str | None:
    return os.environ.get(f"GRIDTALLY_{name}", "").strip() or None


def _sqlite_url(path: Path) -> str:
    return "sqlite:///" + str(path).replace("%", "%25").replace("?", "%3F")


def _anchored(url: str | None) -> str | None:
    """With a relative SQLite path made absolute, since the parts start in another folder."""
    if url and (relative := re.fullmatch(r"sqlite:///(?!/|:memory:|file:)(.+)", url)):
        return f"{_sqlite_url(Path.cwd())}/{relative[1]}"
    return url


def _kept(path: Path) -> str | None:
    return (path.read_text().strip() or None) if path.is_file() else None

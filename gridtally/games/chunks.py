"""Long work in named pieces, so that it can be shared out, stored and taken up again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from gridtally.arrays import FloatArray

# A chunk's size, in coalitions × a game's `effort`: a second or two of a load flow game.
CHUNK_EFFORT = 2**22


@dataclass(frozen=True)
class Chunk:
    name: str  # within one settlement, the same name is the same result
    effort: int
    compute: Callable[[], FloatArray]


# Gives each chunk's result. It may instead raise, and have the caller start again later.
Runner: TypeAlias = Callable[[Sequence[Chunk]], list[FloatArray]]
Progress: TypeAlias = Callable[[int, int], None]  # chunks done, and chunks known of so far


class LocalRunner:
    """Computes chunks here and now, each name once."""

    def __init__(self, progress: Progress | None = None) -> None:
        self._results: dict[str, FloatArray] = {}
        self._progress = progress or (lambda done, total: None)

    def __call__(self, chunks: Sequence[Chunk]) -> list[FloatArray]:
        missing = [chunk for chunk in chunks if chunk.name not in self._results]
        total = len(self._results) + len(missing)
        for chunk in missing:
            self._results[chunk.name] = chunk.compute()
            self._progress(len(self._results), total)
        return [self._results[chunk.name] for chunk in chunks]

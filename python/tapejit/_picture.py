"""A space-time diagram."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal


@dataclass(frozen=True)
class Picture:
    """A picture of a run, which shows itself in a notebook."""

    data: bytes = field(repr=False)
    format: Literal["png", "svg"]
    caption: str

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it to a file, whose name must end in its format."""
        if Path(path).suffix.lower() != f".{self.format}":
            raise ValueError(f"this picture's file must end in .{self.format}")
        Path(path).write_bytes(self.data)

    def _repr_png_(self) -> bytes | None:
        return self.data if self.format == "png" else None

    def _repr_svg_(self) -> str | None:
        return self.data.decode() if self.format == "svg" else None

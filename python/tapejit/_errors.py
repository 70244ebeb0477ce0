"""Refusals and warnings."""

import json
import warnings

from ._results import Message


def messages(text: str) -> list[Message]:
    return [Message(fields) for fields in json.loads(text)]


class Error(ValueError):
    """A machine, an input or a request was refused. It prints as the command's messages do."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.messages = messages(text)
        """Every error, and the warnings that came with them."""
        first = next(message for message in self.messages if message.is_error)
        self.message = first.text
        """What the first error says."""
        self.line = first.place.line if first.place else None
        """Its line in the source, counted from 1, if it has a place there."""
        self.column = first.place.column if first.place else None

    def __str__(self) -> str:
        return "\n".join(map(str, self.messages)).removeprefix("error: ")


class MachineWarning(UserWarning):
    """Something in a machine or its input is allowed, but probably not meant."""


def warn(text: str, depth: int) -> None:
    """Gives the warnings in `text`, for the code that is `depth` calls above this one's caller."""
    if text != "[]":
        for message in messages(text):
            warnings.warn(
                str(message).removeprefix("warning: "), MachineWarning, stacklevel=depth + 2
            )


Error.__module__ = MachineWarning.__module__ = "tapejit"

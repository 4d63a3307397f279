"""The errors that users see.

A message stays a whole English sentence with named gaps until it is shown, so that it can be translated there.
Values go into the gaps, never into the sentence itself.
"""

from collections.abc import Callable, Iterable
from typing import Any, Self

MOST_FAULTS_SHOWN = 50


class Message:
    """A sentence, the values for its gaps, and the place that it speaks of, such as ``Links!C7``."""

    def __init__(self, sentence: str, /, *, place: "str | Message" = "", **values: Any) -> None:
        self.sentence = sentence
        self.place = place
        self.values = values

    def parts(self, translate: Callable[[str], str] = str) -> tuple[str, str]:
        """The place and the text."""

        def shown(value: object) -> object:
            return value.render(translate) if isinstance(value, Message) else value

        text = translate(self.sentence).format_map({gap: shown(value) for gap, value in self.values.items()})
        return str(shown(self.place)), text

    def render(self, translate: Callable[[str], str] = str) -> str:
        place, text = self.parts(translate)
        return f"{place}: {text}" if place else text

    def __str__(self) -> str:
        return self.render()


class XlreliError(Exception):
    """The base of every error that xlreli raises on purpose. Its text has one line for each fault."""

    def __init__(self, sentence: str, /, *, place: str | Message = "", **values: object) -> None:
        super().__init__(sentence)
        self._messages = [Message(sentence, place=place, **values)]

    @classmethod
    def _of(cls, messages: Iterable[Message]) -> Self:
        error = cls("")
        error._messages = list(messages)
        return error

    def again(self) -> Self:
        """The same error, free of the frames that it was raised through."""
        return self._of(self._messages)

    def __str__(self) -> str:
        return render(self)


class InputError(XlreliError):
    """The input is wrong. The text gives the place, the value and the mend."""


class LimitError(XlreliError):
    """The work is past a stated limit. The text gives the limit and what to use instead."""


class XlreliWarning(UserWarning):
    """The input can be calculated, but looks like a slip."""


def messages_of(error: XlreliError) -> list[Message]:
    return error._messages


def render(error: XlreliError, translate: Callable[[str], str] = str) -> str:
    shown = error._messages[:MOST_FAULTS_SHOWN]
    if hidden := len(error._messages) - len(shown):
        shown.append(Message("Further faults, not listed: {count}.", count=hidden))
    return "\n".join(message.render(translate) for message in shown)


class Faults:
    """Gathers the faults of a table, so that the user can mend them all in one go.

    ``with faults:`` notes an InputError raised in its block and carries on after the block.
    """

    def __init__(self) -> None:
        self._messages: list[Message] = []

    def note(self, sentence: str, /, *, place: str | Message = "", **values: object) -> None:
        self._messages.append(Message(sentence, place=place, **values))

    def take(self) -> list[Message]:
        """Those noted so far, which are then forgotten."""
        taken, self._messages = self._messages, []
        return taken

    def raise_any(self) -> None:
        if self._messages:
            raise InputError._of(self._messages)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if isinstance(error, InputError):
            self._messages.extend(error._messages)
            return True
        return False


def sample(names: Iterable[str], most: int = 8) -> str:
    """The first few names, for a message."""
    listed = list(names)
    return ", ".join(listed[:most]) + (", …" if len(listed) > most else "")

"""Default values that can be told from the same value that a caller gave."""

from typing import TypeVar

T = TypeVar("T")


class DefaultText(str):
    pass


class DefaultCount(int):
    pass


def if_given(value: T) -> T | None:
    return None if isinstance(value, DefaultText | DefaultCount) else value

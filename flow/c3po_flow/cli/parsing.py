"""Types for argparse that keep the library's own messages."""

import argparse
from collections.abc import Callable
from functools import wraps
from typing import Any

from c3po.errors import InputError
from c3po.options import NO_LIMIT, whole_number


def whole(least: int, most: int = NO_LIMIT) -> Callable[[str], int]:
    return checked(whole_number(least, most))


def checked(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """Keeps the message of an InputError, which argparse would replace with its own."""

    @wraps(parse)  # argparse names it if it raises another ValueError
    def wrapper(text: str) -> Any:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return wrapper

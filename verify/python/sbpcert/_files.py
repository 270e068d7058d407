"""The files that the package writes."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from ._errors import Error, blaming, refusal


def write_whole(path: str, text: str) -> None:
    """If it fails, the file is left as it was."""
    data = text.encode()
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:
                device.write(data)
            return
        target = os.path.realpath(path)
        with tempfile.TemporaryDirectory(dir=os.path.dirname(target)) as folder:
            draft = os.path.join(folder, "draft")
            with open(draft, "wb") as file:
                file.write(data)
            if os.path.exists(target):
                # Renaming would also replace a file that is protected from writing.
                open(target, "ab").close()
                shutil.copymode(target, draft)
            os.replace(draft, target)
    except OSError as cause:
        raise refusal(f"{path}: {cause.strerror}", "file", type(cause)) from cause


@contextmanager
def as_file(text: str) -> Iterator[str]:
    """The path of a file with that text, for an option that takes only files."""
    with tempfile.NamedTemporaryFile() as file:
        with blaming("the text"):
            file.write(text.encode())
        file.flush()
        try:
            yield file.name
        except Error as error:
            error.args = (str(error).replace(file.name, "<text>"),)
            raise

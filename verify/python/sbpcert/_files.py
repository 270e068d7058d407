"""Writes a file whole, or leaves it as it was."""

from __future__ import annotations

import os
import shutil
import tempfile

from ._errors import refusal


def write_whole(path: str, text: str) -> None:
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

"""The functions of <sbpcert/sbpcert.h> that the package calls."""

from __future__ import annotations

import ctypes
import os
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_bool, c_char_p, c_double, c_int, c_long, c_size_t, c_void_p
from pathlib import Path
from typing import Any

from ._errors import Error, refusal

_PATH = os.environ.get("SBPCERT_LIBRARY") or Path(__file__).with_name("libsbpcert.so")
try:
    library = ctypes.CDLL(str(_PATH))
except OSError as cause:
    message = f"{cause}; install sbpcert with pip, or set SBPCERT_LIBRARY to the library's path"
    raise ImportError(message) from cause

# The result, and then the arguments. Strings that the caller frees are plain pointers.
_ERROR = ctypes.POINTER(c_void_p)
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "thread_cleanup": (None,),
    "error_message": (c_char_p, c_void_p),
    "error_get_code": (c_int, c_void_p),
    "verdict_name": (c_char_p, c_int),
    "operator_load": (c_void_p, c_char_p, _ERROR),
    "operator_parse": (c_void_p, c_char_p, c_size_t, c_char_p, _ERROR),
    "operator_write": (c_void_p, c_void_p),
    "operator_name": (c_char_p, c_void_p),
    "operator_smallest_size": (c_long, c_void_p),
    "setup_new": (c_void_p,),
    "setup_set": (c_bool, c_void_p, c_char_p, c_char_p, _ERROR),
    "setup_matrix": (c_bool, c_void_p, c_char_p, c_void_p, _ERROR),
    "setup_entries": (c_bool, c_void_p, c_char_p, *[c_long] * 3, *[c_void_p] * 3, c_int, _ERROR),
    "matrix_from_doubles": (c_void_p, c_long, c_long, c_void_p, _ERROR),
    "matrix_set_double": (c_bool, c_void_p, c_long, c_long, c_double, _ERROR),
    "matrix_set_text": (c_bool, c_void_p, c_long, c_long, c_char_p, _ERROR),
    "result_verdict": (c_int, c_void_p),
    "result_reason": (c_char_p, c_void_p),
    "result_remarks": (c_char_p, c_void_p),
    "result_operator": (c_void_p, c_void_p),
    "setup_ignored": (c_void_p, c_void_p, c_char_p, _ERROR),
    "task_run": (c_void_p, c_void_p, c_void_p),
    "task_run_on": (c_void_p, c_void_p, c_void_p, c_void_p),
    "task_render": (c_void_p, c_void_p, c_size_t, c_char_p),
    "task_wait": (c_bool, c_void_p, c_long),
    "task_finish": (c_void_p, c_void_p, _ERROR),
    "task_stop": (None, c_void_p),
}
for _kind in ("error", "string", "operator", "setup", "matrix", "result"):
    _SIGNATURES[f"{_kind}_free"] = (None, c_void_p)
for _name, (_result, *_arguments) in _SIGNATURES.items():
    getattr(library, f"sbp_{_name}").restype = _result
    getattr(library, f"sbp_{_name}").argtypes = _arguments


def encode(text: str) -> bytes:
    if "\0" in text:
        raise Error(f"{text!r} holds a null character")
    return os.fsencode(text)


def decode(text: bytes) -> str:
    return text.decode(errors="replace")


class _ThreadCache:
    """Stands for what FLINT keeps for one thread, and ends with that thread."""

    def __del__(self, cleanup: Any = library.sbp_thread_cleanup) -> None:
        cleanup()


_thread = threading.local()


def call(name: str, *arguments: object) -> Any:
    """Calls a function whose last argument is an error, and raises that."""
    if not hasattr(_thread, "cache"):
        _thread.cache = _ThreadCache()
    error = c_void_p()
    value = getattr(library, name)(*arguments, ctypes.byref(error))
    if error:
        codes = ("input", "option", "file", "limit", "unavailable")
        message = decode(library.sbp_error_message(error))
        code = codes[library.sbp_error_get_code(error)]
        library.sbp_error_free(error)
        raise refusal(message, code)
    return value


def finish(task: int) -> int:
    """The task's value. Python can act on a signal only between the waits."""
    try:
        while not library.sbp_task_wait(task, 50):
            pass
    except BaseException:
        library.sbp_task_stop(task)
        raise
    return int(call("sbp_task_finish", task))


def run(command: str, *handles: int | None) -> int:
    """Calls sbp_run_COMMAND, with an operator and a setup, or a setup alone."""
    start = library.sbp_task_run if len(handles) == 1 else library.sbp_task_run_on
    return finish(start(getattr(library, f"sbp_run_{command}"), *handles))


def take_string(string: int) -> str:
    with owned("string", string):
        return decode(ctypes.string_at(string))


@contextmanager
def owned(kind: str, handle: int) -> Iterator[int]:
    """Frees the handle with sbp_KIND_free."""
    try:
        yield handle
    finally:
        getattr(library, f"sbp_{kind}_free")(handle)


class Handle:
    """An object of the library, which is freed when Python no longer refers to this."""

    def __init__(self, kind: str, address: int) -> None:
        self.address = address
        weakref.finalize(self, getattr(library, f"sbp_{kind}_free"), address).atexit = False


class Loaded:
    """An operator in the library's memory, and the remarks on how it was read."""

    def __init__(self, address: int, owner: Handle, remarks: str = "") -> None:
        self._address = address
        self._owner = owner
        self.remarks = remarks


def load(name: bytes) -> Loaded:
    address = call("sbp_operator_load", name)
    return Loaded(address, Handle("operator", address))


def parse(text: bytes) -> Loaded:
    address = call("sbp_operator_parse", text, len(text), b"<text>")
    return Loaded(address, Handle("operator", address))

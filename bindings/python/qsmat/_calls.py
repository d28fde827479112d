"""Calls of the library that can take long, and so must notice Ctrl-C.

Python runs a signal handler only between two steps of Python code, on the main thread. So the library gets a
progress callback that is written in Python. Entering it runs any pending handler. If that raises, cffi passes the
exception to `_keep` and returns 1, the library cancels the call, and `attempt` raises the exception again.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, TypeAlias

from ._library import Handle, check, ffi, lib
from ._progress import current_observer

Function: TypeAlias = Callable[..., int]


class _Pending(threading.local):
    exception: BaseException | None = None


_pending = _Pending()


def _report(user: Any, stage: Any, fraction: float) -> int:
    observer = current_observer.get()
    if observer is not None:
        observer(ffi.string(stage).decode(), fraction)
    return 0


def _keep(kind: type[BaseException], exception: BaseException, traceback: Any) -> None:
    _pending.exception = exception.with_traceback(traceback)


def callback(c_type: str, function: Function) -> Any:
    """A callback for the library. An exception in it cancels the call, and `attempt` raises it again."""
    return ffi.callback(c_type, function, error=1, onerror=_keep)


_CALLBACK = callback("qs_progress_fn", _report)


def attempt(function: Function, *arguments: Any) -> int:
    """Returns the status of a call."""
    # A callback has to wait for the GIL, so a thread that has no use for one gets none.
    gets_signals = threading.current_thread() is threading.main_thread()
    is_watched = gets_signals or current_observer.get() is not None
    lib.qs_set_progress(_CALLBACK if is_watched else ffi.NULL, ffi.NULL)
    try:
        return function(*arguments)
    finally:
        exception = _pending.exception
        _pending.exception = None
        if exception is not None:
            raise exception


def call(function: Function, *arguments: Any) -> None:
    """Makes a call, and raises its failure."""
    check(attempt(function, *arguments))


def count(function: Function, *arguments: Any) -> int:
    """Makes a call whose last argument is a `size_t *`, and returns that number."""
    out = ffi.new("size_t *")
    call(function, *arguments, out)
    return int(out[0])


def create(function: Function, *arguments: Any) -> Handle:
    """Makes a call whose last argument is a `handle **`, and returns that handle."""
    out = ffi.new(ffi.typeof(function).args[-1])
    try:
        call(function, *arguments, out)
    finally:
        # Ctrl-C may come just after a success. The destructor is C: in Python code it could swallow a signal.
        handle = ffi.gc(out[0], lib.qs_free)
    return handle

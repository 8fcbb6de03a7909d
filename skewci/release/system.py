"""All that differs between Linux, macOS and Windows: signals, file locks, processes and open files.

Libraries are imported where they are used, so that `skewci --help` stays quick.
"""

import _thread
import errno
import gc
import os
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from skewci.release.status import Signalled

if TYPE_CHECKING:
    from filelock import BaseFileLock

# Windows gives a file's creation time in place of its change time, and has no permission bits.
IS_POSIX = os.name == "posix"

_UNINTERRUPTED = threading.RLock()


@contextmanager
def _signals_handled_by(handler: Callable[[int, object], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield  # Signals reach the main thread only.
        return
    before = {number: signal.signal(number, handler) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


def signals_raised() -> AbstractContextManager[None]:
    """In the block, Ctrl-C and SIGTERM raise `Signalled`, so that clean-up code runs."""

    def interrupt(number: int, _frame: object) -> NoReturn:
        raise Signalled(number)

    return _signals_handled_by(interrupt)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl-C, SIGTERM and `exit_now` wait until the block is over."""
    waiting: list[int] = []
    with _UNINTERRUPTED, _signals_handled_by(lambda number, _frame: waiting.append(number)):
        yield
    if waiting:
        signal.raise_signal(waiting[0])


def exit_now() -> NoReturn:
    """Ends this process from any of its threads, with no clean-up."""
    with _UNINTERRUPTED:
        os._exit(1)


def interrupt_main_thread() -> None:
    """Acts as Ctrl-C. A real signal also wakes a thread that is waiting."""
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        _thread.interrupt_main()


def take_lock(path: Path, seconds: float = 0) -> "BaseFileLock | None":
    """Locks `path` within `seconds`, or returns None. A negative time means no limit.

    The lock ends with its process, however that dies, and when the returned object is dropped.
    """
    with warnings.catch_warnings(action="ignore"):  # Without system locks, it warns and uses marker files.
        import filelock

    lock = filelock.FileLock(path, thread_local=False)
    try:
        lock.acquire(timeout=seconds)
    except filelock.Timeout:
        return None
    return lock


def start_apart(command: list[str], **options: Any) -> subprocess.Popen[bytes]:
    """Starts a process that the terminal's Ctrl-C does not reach."""
    if sys.platform == "win32":
        return subprocess.Popen(command, creationflags=subprocess.CREATE_NEW_PROCESS_GROUP, **options)
    return subprocess.Popen(command, start_new_session=True, **options)


def kill_with_descendants(process: subprocess.Popen[bytes]) -> None:
    import psutil

    with suppress(psutil.NoSuchProcess):
        for descendant in psutil.Process(process.pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                descendant.kill()
    process.kill()
    process.wait()


def resident_bytes() -> int:
    import psutil

    return int(psutil.Process().memory_info().rss)


def release_memory() -> None:
    """Has the allocators give back what they only keep in store."""
    import ctypes

    gc.collect()
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
    with suppress(AttributeError, OSError, TypeError):  # Only the GNU C library has it.
        ctypes.CDLL(None).malloc_trim(0)


def is_held_open(path: Path) -> bool:
    """Whether another program keeps the file from being replaced or removed. Asking changes nothing."""
    try:
        if not IS_POSIX:
            path.rename(path)
        elif os.access(path, os.W_OK):
            # Only on a Windows disk or share can this fail. A read-only file can be replaced all the same.
            path.open("r+b").close()
    except OSError as error:
        return isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY)
    return False


def flush(path: Path) -> None:
    """Gets a file, or a folder's list of names, onto the disk before a power cut can lose it."""
    if not IS_POSIX and path.is_dir():
        return  # Windows cannot open a folder, and journals its names itself.
    descriptor = os.open(path, os.O_RDONLY if IS_POSIX else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)

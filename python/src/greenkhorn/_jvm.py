"""The way into Java: `jclass` finds a class, and `call` runs anything that may take long.

Both start the JVM on first use, and both refuse in a forked child. So call them each time, and keep no class in a
global.
"""

import atexit
import ctypes
import gc
import math
import os
import queue
import sys
import threading
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import jpype
import jpype.config

from greenkhorn import _launch

T = TypeVar("T")

# A signal that another thread receives does not wake the main one, which therefore looks this often.
_SECONDS_BETWEEN_LOOKS = 0.1
# At exit, an abandoned call has this long to leave Java.
_SECONDS_TO_LEAVE = 1.0
# Java's heap may fill this far, or to twice what was last alive, before its garbage is collected in full.
_LEAST_COLLECTED_BYTES = 512 * 2**20
_FORKED = (
    "Greenkhorn cannot run in this process: it was forked from one in which Java had started, and Java does not "
    'survive a fork. Start your processes with multiprocessing.get_context("spawn"), as in '
    'ProcessPoolExecutor(mp_context=...) or DataLoader(multiprocessing_context="spawn"); or fork before the first '
    "call of Greenkhorn; or use threads, which solve in parallel."
)

_start_lock = threading.Lock()
_started = False
_forked = False
_exiting = False
_collected_above = math.inf
_this_thread = threading.local()
_classes: dict[str, Any] = {}
_idle: list["_Worker"] = []
_abandoned: list[threading.Thread] = []


def start(options: Sequence[str] = ()) -> None:
    """Readies this thread for Java. The first call starts the JVM, with the options, or joins one that runs."""
    if options or not hasattr(_this_thread, "attachment"):
        if _forked:
            raise RuntimeError(_FORKED)
        if options or not _started:
            _start_aside(options)
        if not hasattr(_this_thread, "attachment"):
            _this_thread.attachment = _Attachment()
            if threading.current_thread() is threading.main_thread():
                _launch.restore_signal_handlers()


def jclass(name: str) -> Any:
    """A Java class by its full name, or by its name within dev.greenkhorn: "Problem", "cost.Cost", "java.util.List"."""
    start()
    found = _classes.get(name)
    if found is None:
        full = name if name.startswith(("java.", "dev.", "org.")) else f"dev.greenkhorn.{name}"
        found = _classes[name] = jpype.JClass(full)
    return found


def call(function: Callable[..., T], *arguments: object, brief: bool = False) -> T:
    """Returns function(*arguments), which calls Java, so that Ctrl-C raises KeyboardInterrupt and cancels it.

    Python handles signals only in the main thread, and not while that is in Java. So the main thread hands the function
    to another thread, which costs some tens of microseconds. `brief` saves those, for work that is sure to end within
    milliseconds. Java's exceptions pass through, except that running out of memory is a MemoryError.
    """
    start()
    try:
        if not brief:
            _collect_if_grown()
        if brief or threading.current_thread() is not threading.main_thread():
            return function(*arguments)
        return (_idle.pop() if _idle else _Worker()).run(function, arguments)
    except Exception as error:
        if _exiting and threading.current_thread().daemon:
            # Java has ended under this thread, which ends as silently as any other daemon.
            raise SystemExit from None
        if isinstance(error, jpype.JException) and isinstance(error, jclass("java.lang.OutOfMemoryError")):
            raise out_of_memory() from None
        raise


def out_of_memory() -> MemoryError:
    """The error for a heap that is too small."""
    heap = jclass("java.lang.Runtime").getRuntime().maxMemory()
    return MemoryError(
        f"Java's heap of {heap / 2**20:,.0f} MB is too small for this. To allow more, call "
        'greenkhorn.jvm.start(heap="16g") before the first solve of a new Python process, or set '
        "GREENKHORN_JAVA_OPTS=-Xmx16g. A cost that is given by points needs far less memory than a matrix."
    )


def _collect_if_grown() -> None:
    """A recent JVM would sooner grow to its largest heap, most of the machine's memory, than collect dead results."""
    global _collected_above
    runtime = jclass("java.lang.Runtime").getRuntime()
    if runtime.totalMemory() - runtime.freeMemory() > _collected_above:
        runtime.gc()
        _collected_above = max(_LEAST_COLLECTED_BYTES, 2 * (runtime.totalMemory() - runtime.freeMemory()))


def _start_aside(options: Sequence[str]) -> None:
    """Starts the JVM in a thread of its own, where Ctrl-C cannot leave it half started."""
    outcome: queue.SimpleQueue[BaseException | None] = queue.SimpleQueue()

    def work() -> None:
        try:
            with _start_lock:
                _start_once(options)
            outcome.put(None)
        except BaseException as error:  # noqa: BLE001
            outcome.put(error)

    try:
        threading.Thread(target=work, name="greenkhorn-start", daemon=False).start()
    except RuntimeError:  # No thread may start during the interpreter's exit.
        work()
    if error := outcome.get():
        raise error


def _start_once(options: Sequence[str]) -> None:
    global _started, _collected_above
    if options and jpype.isJVMStarted():
        raise RuntimeError(
            "Java is already running, so its heap and options cannot change. "
            "Set them in a new Python process, before the first call of Greenkhorn."
        )
    if _started:
        return
    if jpype.isJVMStarted():
        _launch.join()
    else:
        _launch.launch(options)
        _collected_above = _LEAST_COLLECTED_BYTES
    try:
        jpype.JClass("dev.greenkhorn.Cancellation")
    except TypeError:
        raise RuntimeError(f"This version of Greenkhorn is not in the class path {_launch.class_path()}") from None
    finally:
        # The JVM would wait at exit for the thread that started it.
        jpype.JClass("java.lang.Thread").detach()
    _started = True


class _Attachment:
    """JPype attaches a thread to the JVM when it first calls Java. This detaches it at its end, or it would leak."""

    def __init__(self) -> None:
        self._thread = threading.get_ident()
        self._detach = jpype.JClass("java.lang.Thread").detach

    def __del__(self, is_finalizing: Callable[[], bool] = sys.is_finalizing) -> None:
        if not is_finalizing() and not _forked and self._thread == threading.get_ident():
            self._detach()


class _Worker:
    """A thread that calls Java for the main thread. One whose caller has stopped waiting is cancelled, and ends."""

    def __init__(self) -> None:
        self._jobs: queue.SimpleQueue[tuple[Callable[..., Any], Sequence[object]] | None] = queue.SimpleQueue()
        self._outcomes: queue.SimpleQueue[tuple[Any, BaseException | None]] = queue.SimpleQueue()
        self._cancellation: Any = None
        self._wanted = True
        self._thread = threading.Thread(target=self._serve, name="greenkhorn", daemon=True)

    def run(self, function: Callable[..., T], arguments: Sequence[object]) -> T:
        value: T
        if self._thread.ident is None:
            try:
                self._thread.start()
            except RuntimeError:  # No thread may start during the interpreter's exit.
                return function(*arguments)
        try:
            self._jobs.put((function, arguments))
            value, error = self._wait()
        except BaseException:
            self._abandon()
            raise
        _idle.append(self)
        if error is None:
            return value
        try:
            raise error
        finally:
            # The traceback holds this frame, and the circle would keep the arguments until the next collection.
            del error

    def _wait(self) -> tuple[Any, BaseException | None]:
        while True:
            try:
                return self._outcomes.get(timeout=_SECONDS_BETWEEN_LOOKS)
            except queue.Empty:
                pass

    def _abandon(self) -> None:
        self._wanted = False
        self._jobs.put(None)
        _abandoned[:] = [thread for thread in (*_abandoned, self._thread) if thread.is_alive()]
        if self._cancellation is not None and not _forked:
            self._cancellation.cancel()

    def _serve(self) -> None:
        while (job := self._jobs.get()) is not None:
            try:
                if self._cancellation is None:
                    self._cancellation = jclass("Cancellation").open()
                if self._wanted:
                    self._outcomes.put((job[0](*job[1]), None))
            except BaseException as error:  # noqa: BLE001
                self._outcomes.put((None, error))
            del job


@atexit.register
def _prepare_exit() -> None:
    """This runs before JPype ends the JVM."""
    global _exiting
    _exiting = True
    if _abandoned and not _forked:
        _abandoned[-1].join(_SECONDS_TO_LEAVE)


def _disown_in_child() -> None:
    """A forked child has none of the JVM's threads, so whatever waits for one of them would hang."""
    global _forked, _this_thread
    if not (jpype.isJVMStarted() or _start_lock.locked()):
        return
    _forked = True
    _this_thread = threading.local()
    jpype.config.onexit = False
    # JPype makes Java collect its garbage when Python does.
    gc.callbacks[:] = [hook for hook in gc.callbacks if getattr(hook, "__module__", None) != "_jpype"]
    # Freeing a Java object calls the JVM, which never answers if it was collecting at the fork. So none is ever freed.
    kinds = jpype.JClass, jpype.JProxy
    held = [it for it in gc.get_objects() if isinstance(type(it), jpype.JClass) or issubclass(type(it), kinds)]
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(held))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_in_child)

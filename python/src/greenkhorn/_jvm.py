"""The way into Java: `jclass` finds a class, and `call` runs anything that may take long.

Both start the JVM on first use, and both refuse in a forked child. So call them each time, and keep no class in a
global. GREENKHORN_CLASSPATH, if set, replaces the jars that were installed with the package.
"""

import os
import queue
import threading
from collections.abc import Callable
from typing import Any, TypeVar

import jpype

T = TypeVar("T")

_start_lock = threading.Lock()
_started = False
_classes: dict[str, Any] = {}
_idle: list["_Worker"] = []


def start() -> None:
    """Starts the JVM unless it runs. Any thread may call this."""
    global _started
    if _started:
        return
    with _start_lock:
        if not jpype.isJVMStarted():
            jpype.startJVM(
                "-Xrs",
                "--add-modules=jdk.incubator.vector",
                "--enable-native-access=ALL-UNNAMED",
                "-XX:+UseSerialGC",
                classpath=os.environ["GREENKHORN_CLASSPATH"].split(os.pathsep),
            )
        _started = True


def jclass(name: str) -> Any:
    """A Java class by its full name, or by its name within dev.greenkhorn: "Problem", "cost.Cost", "java.util.List"."""
    found = _classes.get(name)
    if found is None:
        start()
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
    if brief or threading.current_thread() is not threading.main_thread():
        return function(*arguments)
    worker = _idle.pop() if _idle else _Worker()
    try:
        worker.jobs.put((function, arguments))
        failed, value = worker.outcomes.get()
    except BaseException:
        worker.jobs.put(None)
        worker.thread.interrupt()
        raise
    _idle.append(worker)
    if failed:
        raise value
    return value  # type: ignore[no-any-return]


class _Worker:
    def __init__(self) -> None:
        self.jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.outcomes: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._serve, name="greenkhorn", daemon=True).start()
        self.thread = self.outcomes.get()

    def _serve(self) -> None:
        self.outcomes.put(jclass("java.lang.Thread").currentThread())
        while job := self.jobs.get():
            try:
                self.outcomes.put((False, job[0](*job[1])))
            except BaseException as error:
                self.outcomes.put((True, error))
            del job

"""Starts the JVM in this process, with the command line's flags, and leaves the process as it was."""

import contextlib
import locale
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import jpype

from greenkhorn._java_home import BASELINE, HOW_TO_GET_ONE, Java, find_java

_PACKAGE = Path(__file__).resolve().parent
_IN_WHEEL = (_PACKAGE / "java").is_dir()
# The folder that holds scripts/: a wheel's own, or the checkout.
_ROOT = _PACKAGE / "java" if _IN_WHEEL else _PACKAGE.parents[2]
_JARS = _ROOT / ("lib" if _IN_WHEEL else "python/target/lib")
_INCUBATOR_WARNING = b"WARNING: Using incubator modules: "
_TORNADO_ENGINE = "dev/greenkhorn/internal/gpu/tornado/TornadoBackends.class"
_ASK_FOR_SDK = 'root=$1; source "$root/scripts/common.sh"; jdk_tool=java; find_sdk && echo "$jdk" && sdk_arguments'


def class_path() -> list[str]:
    """The entries of GREENKHORN_CLASSPATH, or else the package's jars."""
    if named := os.environ.get("GREENKHORN_CLASSPATH"):
        return [entry for entry in named.split(os.pathsep) if entry]
    jars = sorted(str(jar) for jar in _JARS.glob("*.jar"))
    if not jars:
        remedy = "Install the package again." if _IN_WHEEL else f"Build them with {_ROOT}/package.sh python-jars"
        raise RuntimeError(f"Greenkhorn's jars are not in {_JARS}. {remedy}")
    return jars


def flags(java: Java) -> list[str]:
    """The flags of scripts/jvm.flags that apply to a Java on this system. That file explains its form."""
    facts = {"library", "tuned", "python", *(f"jdk{version}" for version in range(java.version + 1))}
    if java.has_vector_api:
        facts.add("vector-api")
    with contextlib.suppress(OSError):
        if "[madvise]" in Path("/sys/kernel/mm/transparent_hugepage/enabled").read_text():
            facts.add("huge-pages")
    chosen, wanted = [], False
    for line in (_ROOT / "scripts/jvm.flags").read_text().splitlines():
        if line.startswith("when"):
            wanted = facts.issuperset(line.split()[1:])
        elif wanted and line.startswith("-"):
            chosen.append(line)
    return chosen


def launch(options: Sequence[str]) -> None:
    """Starts the JVM, with the given flags after its own and those of GREENKHORN_JAVA_OPTS."""
    entries = class_path()
    java, sdk_flags = _with_tornado(entries) or (find_java(), [])
    theirs = _joined([*os.environ.get("GREENKHORN_JAVA_OPTS", "").split(), *options])
    ours = flags(java)
    # The JVM refuses to have two collectors.
    chosen = [*sdk_flags, *theirs, *os.environ.get("JAVA_TOOL_OPTIONS", "").split()]
    if any(flag.startswith("-XX:+Use") and flag.endswith("GC") for flag in chosen):
        ours.remove("-XX:+UseSerialGC")
    arguments = [*ours, *sdk_flags, *theirs]
    if (theirs or _may_be_constrained()) and (fault := _trial(java, arguments)):
        raise RuntimeError(f"Java does not start with the options {theirs} and this process's limits: {fault}")
    # Debian keeps JPype's own jar apart from its modules.
    support = Path("/usr/share/java/org.jpype.jar")
    if jpype.__file__.startswith("/usr/lib/python3/") and support.is_file():
        entries.append(str(support))
    former_locale = locale.setlocale(locale.LC_ALL)
    try:
        with _without_incubator_warning():
            jpype.startJVM(str(java.library), *arguments, classpath=entries + _users_class_path(), interrupt=False)
    finally:
        locale.setlocale(locale.LC_ALL, former_locale)


def join() -> None:
    """Makes Greenkhorn's classes known to a JVM that the user has started."""
    version = jpype.getJVMVersion()
    if version[0] < BASELINE:
        raise RuntimeError(f"Greenkhorn needs Java {BASELINE} or later, but an older one is running. {HOW_TO_GET_ONE}")
    for entry in class_path():
        jpype.addClassPath(os.path.abspath(entry))
    if jpype.JClass("java.lang.ModuleLayer").boot().findModule("jdk.incubator.vector").isEmpty():
        warnings.warn(
            "The JVM was already running, without the Vector API, so Greenkhorn will be slower. Call "
            "greenkhorn.jvm.start() before anything else starts it, or give greenkhorn.jvm.flags() to jpype.startJVM.",
            RuntimeWarning,
            stacklevel=1,
        )


def restore_signal_handlers() -> None:
    """Gives back the signals that the JVM takes even under -Xrs. Only the main thread may call this."""
    if sys.platform == "win32":
        return
    for number in signal.SIGPIPE, signal.SIGXFSZ, signal.SIGUSR2:
        handler = signal.getsignal(number)
        # The JVM's profilers send SIGUSR2, which by default would end the process.
        if handler is not None and (number, handler) != (signal.SIGUSR2, signal.SIG_DFL):
            signal.signal(number, handler)


def _users_class_path() -> list[str]:
    """What jpype.addClassPath and CLASSPATH name, for a program that has Java code of its own."""
    return [entry for entry in jpype.getClassPath().split(os.pathsep) if entry]


def _with_tornado(entries: Sequence[str]) -> tuple[Java, list[str]] | None:
    """The Java and the flags that a TornadoVM SDK needs, as the launcher finds them, if the jars can use one."""
    bash = shutil.which("bash")
    if bash is None or not any(map(_has_tornado_engine, entries)):
        return None
    asked = subprocess.run([bash, "-c", _ASK_FOR_SDK, "bash", _ROOT], stdin=subprocess.DEVNULL, capture_output=True)
    lines = os.fsdecode(asked.stdout).splitlines()
    if asked.returncode != 0 or (java := Java.at(lines[0])) is None:
        return None
    sdk_flags = _joined(lines[1:])
    if fault := _trial(java, sdk_flags):
        warnings.warn(f"Going on without TornadoVM, whose SDK does not start: {fault}", RuntimeWarning, stacklevel=1)
        return None
    return java, sdk_flags


def _has_tornado_engine(entry: str) -> bool:
    if not Path(entry).name.startswith("greenkhorn-gpu-solver-") or not zipfile.is_zipfile(entry):
        return False
    with zipfile.ZipFile(entry) as jar:
        return _TORNADO_ENGINE in jar.namelist()


def _joined(words: Sequence[str]) -> list[str]:
    """The java command's arguments as the JVM itself takes them: `--name=value` in one word, and no `-server`."""
    joined: list[str] = []
    for word in words:
        if not word.startswith("-") and joined and joined[-1].startswith("--") and "=" not in joined[-1]:
            joined[-1] += f"={word}"
        elif word != "-server":
            joined.append(word)
    return joined


def _may_be_constrained() -> bool:
    """Whether something besides our own flags may stop the JVM from starting."""
    if "JAVA_TOOL_OPTIONS" in os.environ or "_JAVA_OPTIONS" in os.environ:
        return True
    if sys.platform == "win32":
        return False
    import resource

    limits = resource.RLIMIT_AS, resource.RLIMIT_DATA
    return any(resource.getrlimit(limit)[0] != resource.RLIM_INFINITY for limit in limits)


def _trial(java: Java, arguments: Sequence[str]) -> str:
    """Why Java does not start with these flags, or nothing. A JVM that fails to start ends the whole process."""
    command: list[str | Path] = [java.home / "bin/java", *arguments, "-version"]
    tried = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    said = " ".join(os.fsdecode(_unwarned(tried.stdout)).split())
    return "" if tried.returncode == 0 else said or f"status {tried.returncode}"


def _unwarned(output: bytes) -> bytes:
    """Output without the JVM's warning, which may follow another writer's unfinished line."""
    before, _, rest = output.partition(_INCUBATOR_WARNING)
    return before + rest.partition(b"\n")[2]


@contextlib.contextmanager
def _without_incubator_warning() -> Iterator[None]:
    """No flag hides that line. So standard error is held back while the JVM starts, and then passed on without it."""
    with contextlib.ExitStack() as stack:
        # With no standard error, or no room for a file, the JVM just starts.
        with contextlib.suppress(OSError):
            real = stack.enter_context(open(os.dup(2), "wb"))
            held = stack.enter_context(tempfile.TemporaryFile(buffering=0))

            def release() -> None:
                os.dup2(real.fileno(), 2)
                held.seek(0)
                real.write(_unwarned(held.read()))

            stack.callback(release)
            os.dup2(held.fileno(), 2)
        yield

"""Control over the Java virtual machine. Most programs need none of this: the first solve starts it."""

import re

from greenkhorn import _jvm, _launch
from greenkhorn._java_home import find_java

__all__ = ["flags", "start"]


def start(*options: str, heap: str | None = None) -> None:
    """Starts Java now. It then runs until Python ends.

    Args:
        options: More flags for the JVM. They come after Greenkhorn's own and those of GREENKHORN_JAVA_OPTS.
        heap: The most memory that Java may use, such as "512m" or "16g". By default it is 75% of the machine's.

    Raises:
        RuntimeError: If there is no Java 17 or later, if it refuses the options, or if it is too late to set them.
    """
    if heap is not None and not (isinstance(heap, str) and re.fullmatch(r"[1-9]\d*[mgt]", heap, re.IGNORECASE)):
        raise ValueError(f'heap must be a whole number with a unit, such as "512m" or "16g", and not {heap!r}')
    if not all(isinstance(option, str) for option in options) or (options and not options[0].startswith("-")):
        raise ValueError(f'options must be flags of the JVM, such as "-Xss8m", and not {options!r}')
    _jvm.start([*options, f"-Xmx{heap}"] if heap else options)


def flags() -> list[str]:
    """The flags that Greenkhorn would give the JVM, for a program that calls `jpype.startJVM` itself."""
    return _launch.flags(find_java())

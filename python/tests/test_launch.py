"""How the JVM is found and started."""

import os
import subprocess
import sys

import pytest
from programs import run

import greenkhorn
from greenkhorn import _java_home, _jvm, _launch, jvm


def fake_java(home, version):
    (home / "lib/server").mkdir(parents=True)
    (home / "lib/server/libjvm.so").touch()
    (home / "release").write_text(f'IMPLEMENTOR="x"\nJAVA_VERSION="{version}"\n')
    return home


@pytest.fixture
def no_java(monkeypatch, tmp_path):
    for name in "JAVA_HOME", "GREENKHORN_JAVA_HOME":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setattr(_java_home, "USUAL_FOLDERS", [str(tmp_path / "usual/*")])
    for name in "prefix", "base_prefix":
        monkeypatch.setattr(sys, name, str(tmp_path / "conda"))


def test_a_missing_or_old_java_says_how_to_get_one(no_java, monkeypatch, tmp_path):
    with pytest.raises(RuntimeError, match=r"Java 17 or later, and found none\. Install one .*apt install"):
        _java_home.find_java()
    monkeypatch.setenv("JAVA_HOME", str(fake_java(tmp_path / "old", "1.8.0_402")))
    with pytest.raises(RuntimeError, match=r"old is Java 8\).*conda install"):
        _java_home.find_java()
    fake_java(tmp_path / "usual/new", "21")
    monkeypatch.setenv("GREENKHORN_JAVA_HOME", str(tmp_path))
    with pytest.raises(RuntimeError, match="GREENKHORN_JAVA_HOME=.* is not one"):
        _java_home.find_java()


def test_the_order_of_the_search(no_java, monkeypatch, tmp_path):
    for version in 17, 21:
        fake_java(tmp_path / f"usual/{version}", version)
    assert _java_home.find_java().version == 21
    shim = tmp_path / "bin/java"
    shim.parent.mkdir()
    shim.write_text(f"#!/bin/sh\necho '    java.home = {fake_java(tmp_path / 'managed', '20.0.1')}' >&2\n")
    shim.chmod(0o755)
    assert _java_home.find_java().version == 20
    fake_java(tmp_path / "conda/lib/jvm", "19-internal")
    assert _java_home.find_java().version == 19
    monkeypatch.setenv("JAVA_HOME", str(fake_java(tmp_path / "old", "11.0.2")))
    assert _java_home.find_java().version == 19
    monkeypatch.setenv("JAVA_HOME", str(fake_java(tmp_path / "named", "18")))
    assert _java_home.find_java().version == 18


@pytest.mark.parametrize("version", [17, 23, 25])
def test_the_flags_are_the_command_lines(tmp_path, version):
    home = fake_java(tmp_path, version)
    script = 'jdk=$2 jdk_major=$3; source "$1"; jvm_flags; printf "%s\\n" "${flags[@]}"'
    arguments = [_launch._ROOT / "scripts/jvm.sh", home, str(version)]
    theirs = subprocess.check_output(["bash", "-c", script, "bash", *arguments], text=True).split()
    assert "--add-modules=jdk.incubator.vector" in theirs
    assert _launch.flags(_java_home.Java.at(home))[: len(theirs) + 1] == [*theirs, "-Xrs"]


def test_the_jvm_has_the_flags():
    given = _jvm.jclass("java.lang.management.ManagementFactory").getRuntimeMXBean().getInputArguments()
    assert {"--add-modules=jdk.incubator.vector", "-XX:NewRatio=12"} <= set(map(str, given))


def test_the_start_prints_nothing_and_loses_nothing(tmp_path):
    code = """
        import jpype, locale, resource
        assert not jpype.isJVMStarted()
        resource.setrlimit(resource.RLIMIT_NOFILE, (500, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))

        def state():
            limit = resource.getrlimit(resource.RLIMIT_NOFILE)
            return dict(os.environ), locale.setlocale(locale.LC_ALL), limit, os.fstat(2).st_ino

        before = state()
        threads = [threading.Thread(target=lambda: os.write(1, b"%d" % solves())) for _ in range(4)]
        for thread in threads:
            thread.start()
        dots = 0
        while any(thread.is_alive() for thread in threads):
            dots += os.write(2, b".")
            time.sleep(0.001)
        assert state() == before
        print("", dots)
    """
    done = run(tmp_path, code, LANG="C.UTF-8")
    solved, dots = done.stdout.split()
    assert (solved, done.stderr) == ("1111", "." * int(dots))


def test_the_heap_can_be_set_and_running_out_says_how(tmp_path):
    code = """
        import pytest
        from greenkhorn import jvm
        with pytest.raises(RuntimeError, match="does not start.*heap"):
            jvm.start("-Xmx1k")
        jvm.start(heap="40m")
        with pytest.raises(MemoryError, match=r'heap of \\d\\d MB.*jvm.start\\(heap='):
            greenkhorn.solve(cost=np.zeros((3000, 3000)), eta=1)
        with pytest.raises(MemoryError, match=r'jvm.start\\(heap='):
            greenkhorn.solve(cloud(10), cloud(10), eta=1).plan.sample(10_000_000)
        with pytest.raises(RuntimeError, match="already running"):
            jvm.start(heap="1g")
        assert solves()
    """
    assert run(tmp_path, code).stderr == ""
    with pytest.raises(ValueError, match="with a unit"):
        jvm.start(heap=8)


@pytest.mark.parametrize("flags", ["", "*jvm.flags()"])
def test_a_jvm_that_the_user_started_is_joined(tmp_path, flags):
    code = f"""
        import jpype
        from greenkhorn import _java_home, jvm
        jpype.startJVM(str(_java_home.find_java().library), {flags + "," if flags else ""}
                       classpath=["/usr/share/java/org.jpype.jar"] if "/usr/lib/python3/" in jpype.__file__ else [])
        assert solves()
    """
    said = run(tmp_path, code).stderr
    assert ("greenkhorn.jvm.start()" in said) == (not flags)


def test_opencl_is_reached_and_its_driver_stays_out_of_this_process():
    try:
        solution = greenkhorn.solve([0, 1], [0, 1], eta=1, tolerance=1e-10, device="opencl")
    except greenkhorn.DeviceUnavailableError as error:
        if os.path.isdir("/etc/OpenCL/vendors") and os.listdir("/etc/OpenCL/vendors"):
            raise
        pytest.skip(f"there is no OpenCL driver: {error}")
    assert solution.engine.startswith("opencl")
    assert solution.transport_cost == pytest.approx(0.2689414213699951, abs=1e-9)
    if sys.platform == "linux" and "libjsig" not in os.environ.get("LD_PRELOAD", ""):
        with open("/proc/self/maps") as mapped:
            assert "liblwjgl" not in mapped.read()

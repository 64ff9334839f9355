package dev.greenkhorn.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.greenkhorn.scripts.Shell.Result;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The installer, with a release server on the loopback address. */
class SetupTornadoTest {
    private static final String SOLVED = "echo '{\"transport_cost\": 0.2689414213, \"engine\": \"tornado:0\"}'";
    private static final String RELEASE = "/v5.2.0-jdk25/tornadovm-5.2.0-jdk25-%s-linux-amd64.zip";

    private final List<String> requests = new CopyOnWriteArrayList<>();
    private Sandbox box;
    private Map<String, String> environment;
    private Path installs;
    private HttpServer server;
    private volatile byte[] release;

    @BeforeEach
    void setUp(@TempDir Path scratch) throws Exception {
        box = new Sandbox(scratch);
        box.tool("uname", "echo Linux x86_64");
        installs = box.home.resolve(".local/share/greenkhorn/tornadovm");
        release = Files.readAllBytes(zip(box.sdk("release", 25)));
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", exchange -> {
            requests.add(exchange.getRequestURI().getPath());
            exchange.sendResponseHeaders(200, release.length);
            exchange.getResponseBody().write(release);
            exchange.close();
        });
        server.start();
        environment = box.shell.environment;
        environment.put("GREENKHORN_TORNADO_RELEASES", "http://127.0.0.1:" + server.getAddress().getPort());
        environment.put("GREENKHORN_JAVA_HOME", box.jdk(25).toString());
        environment.put("PROGRAM", SOLVED);
    }

    @AfterEach
    void stopServer() {
        server.stop(0);
    }

    @Test
    void downloadsOnceAndTheLauncherUsesIt() throws Exception {
        assertThat(setup().expect(0).err()).contains("solved on tornado:0");
        assertThat(setup().expect(0).err()).contains("installed already", "solved on tornado:0");
        assertThat(requests).containsExactly(RELEASE.formatted("opencl"));
        assertOnlyInstalled("release");
        assertThat(box.run("greenkhorn").lines()).anyMatch(flag -> flag.endsWith("tornado.args"));
        assertThat(box.mavenRuns()).hasSize(1);
    }

    @Test
    void triesPtxThenOpenClUnderAnNvidiaDriver() throws Exception {
        box.tool("nvidia-smi", "echo GPU 0");
        environment.put("PROGRAM", "[ -e tried ] || { touch tried; exit 4; }; " + SOLVED);
        setup().expect(0);
        assertThat(requests).containsExactly(RELEASE.formatted("ptx"), RELEASE.formatted("opencl"));
        assertOnlyInstalled("release");
    }

    @Test
    void explainsItselfOffline() throws Exception {
        server.stop(0);
        assertThat(setup().expect(1).err()).contains("offline", RELEASE.formatted("opencl"), "--from");
        assertThat(installs).doesNotExist();
    }

    @Test
    void installsNothingFromACutDownload() throws Exception {
        release = Arrays.copyOf(release, release.length / 2);
        assertThat(setup().expect(1).err()).contains("nothing was changed");
        assertThat(installs).doesNotExist();
    }

    @Test
    void namesTheMissingJdkBeforeDownloading() throws Exception {
        environment.put("GREENKHORN_JAVA_HOME", box.jdk(17).toString());
        assertThat(setup().expect(1).err()).contains("needs JDK 25");
        assertThat(requests).isEmpty();
    }

    @Test
    void takesAFolderOrAnArchiveAndReplacesTheEarlierSdk() throws Exception {
        setup("--from", box.sdk("folder", 25)).expect(0);
        assertThat(setup("--from=folder").expect(0).err()).contains("installed already");
        assertOnlyInstalled("folder");

        setup("--from", zip(box.sdk("zipped", 25)).getFileName()).expect(0);
        assertOnlyInstalled("zipped");

        box.sdk("tarred", 25);
        box.shell.run(Path.of("tar"), "-czf", "sdk.tar.gz", "tarred").expect(0);
        setup("--from", "sdk.tar.gz").expect(0);
        assertOnlyInstalled("tarred");
        assertThat(requests).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {
        "exit 4",
        "echo '{\"transport_cost\": 0.5, \"engine\": \"tornado:0\"}'",
        "echo '{\"transport_cost\": 0.2689414213, \"engine\": \"cpu\"}'"})
    void keepsTheEarlierSdkWhenTheProofFails(String solve) throws Exception {
        setup("--from", box.sdk("earlier", 25)).expect(0);
        environment.put("PROGRAM", solve);
        setup("--from", box.sdk("later", 25)).expect(1);
        assertOnlyInstalled("earlier");
    }

    @Test
    void looksForNvrtcBeforeDownloadingTheCudaBackEnd() throws Exception {
        box.tool("ldconfig", "echo libcuda.so.1");
        environment.put("CUDA_PATH", box.folder.resolve("no toolkit").toString());
        assertThat(setup("--backend", "cuda").expect(1).err()).contains("NVRTC was not found", "--backend ptx");
        assertThat(requests).isEmpty();

        Sandbox.write(box.folder.resolve("a toolkit/libnvrtc.so.12"), "");
        environment.put("LD_LIBRARY_PATH", box.folder.resolve("empty") + ":" + box.folder.resolve("a toolkit"));
        setup("--backend", "cuda").expect(0);
        assertThat(requests).containsExactly(RELEASE.formatted("cuda"));

        environment.remove("LD_LIBRARY_PATH");
        box.tool("ldconfig", "echo libnvrtc.so.12");
        setup("--backend", "cuda").expect(0);
    }

    @Test
    void namesNvrtcIfACudaSdkFailsItsProof() throws Exception {
        Path sdk = box.sdk("cuda", 25);
        environment.put("PROGRAM", "exit 4");
        assertThat(setup("--from", sdk).expect(1).err()).doesNotContain("NVRTC");
        Sandbox.write(sdk.resolve("lib/libtornado-cuda.so"), "cuda");
        assertThat(setup("--from", sdk).expect(1).err()).contains("NVRTC");
    }

    @Test
    void refusesAnotherMajorVersion() throws Exception {
        Path sdk = box.sdk("newer", "8.2.0-jdk25");
        Files.delete(sdk.resolve("tornado-argfile.template"));
        assertThat(setup("--from", zip(sdk)).expect(1).err()).contains("TornadoVM 8.2.0-jdk25", "needs version 5");
        assertThat(installs).doesNotExist();
    }

    @Test
    void refusesWhatIsNoSdk() throws Exception {
        assertThat(setup("--from", "nowhere").expect(2).err()).contains("nowhere", "no such file");
        assertThat(setup("--from").expect(2).err()).contains("needs a value");
        assertThat(setup("--backend", "vulkan").expect(2).err()).contains("vulkan", "opencl");
        assertThat(setup("--from", box.checkout).expect(1).err()).contains("not a TornadoVM SDK");
        assertThat(installs).doesNotExist();
    }

    private Result setup(Object... arguments) throws Exception {
        return box.run("setup-tornado.sh", arguments);
    }

    private void assertOnlyInstalled(String name) throws Exception {
        Path current = installs.resolve("current");
        assertThat(current.resolve("lib/libtornado-opencl.so")).hasContent(name);
        try (Stream<Path> files = Files.list(installs)) {
            assertThat(files).containsExactlyInAnyOrder(current, current.toRealPath());
        }
    }

    private static Path zip(Path sdk) {
        Path archive = Path.of(sdk + ".zip");
        int status = ToolProvider.findFirst("jar").orElseThrow().run(System.out, System.err,
                "cfM", archive.toString(), "-C", sdk.getParent().toString(), sdk.getFileName().toString());
        assertThat(status).isZero();
        return archive;
    }
}

package dev.greenkhorn.guards;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Programs and commands that were written for release c3d3464 keep working. */
class PublicApiTest {
    /** The controls compare the interfaces below with this one, as if they were later versions of it. */
    public interface Released {
        Number size(Collection<String> names);
    }

    /** Only gains a default method. */
    public interface Extended {
        Number size(Collection<String> names);

        default void reset() {}
    }

    /** Has lost its method. */
    public interface Removed {}

    /** Accepts less. */
    public interface NarrowedParameter {
        Number size(List<String> names);
    }

    /** Breaks compiled callers, and implementations. */
    public interface NarrowedResult {
        Integer size(Collection<String> names);
    }

    /** Differs only in a type argument. */
    public interface OtherTypeArgument {
        Number size(Collection<Integer> names);
    }

    /** Breaks implementations. */
    public interface NewAbstractMethod {
        Number size(Collection<String> names);

        void reset();
    }

    interface NoLongerPublic {
        Number size(Collection<String> names);
    }

    @Test
    void theLibraryKeepsItsApi() throws IOException {
        List<String> released = ApiListing.released("library.txt");
        assertThat(released).contains("dev.greenkhorn.Problem: class", "dev.greenkhorn.cost.Metric: enum");
        assertThat(ApiListing.breaks(released, ApiListing.ofPackages("dev.greenkhorn", "dev.greenkhorn.cost")))
                .isEmpty();
    }

    @Test
    void theFilesModuleKeepsItsApi() throws IOException {
        List<String> released = ApiListing.released("files.txt");
        assertThat(released).contains("dev.greenkhorn.files.InputReader: class");
        assertThat(ApiListing.breaks(released, ApiListing.ofPackages("dev.greenkhorn.files"))).isEmpty();
    }

    @Test
    void theCommandLineKeepsItsSubcommandsAndFlags() throws IOException {
        List<String> released = ApiListing.released("command-line.txt");
        assertThat(released).contains("greenkhorn solve: --eta takes 1 Double");
        assertThat(ApiListing.breaks(released, CommandLineListing.ofGreenkhorn())).isEmpty();
    }

    @Test
    void aDefaultMethodMayBeAdded() {
        assertThat(breaks(Extended.class)).isEmpty();
    }

    @Test
    void aRemovedOrChangedMemberIsCaught() {
        assertThat(List.of(Removed.class, NarrowedParameter.class, NarrowedResult.class, OtherTypeArgument.class,
                NoLongerPublic.class)).allSatisfy(later -> assertThat(breaks(later))
                        .anyMatch(line -> line.startsWith("removed or changed") && line.contains(" size(")));
    }

    @Test
    void aNewAbstractMethodIsCaught() {
        assertThat(breaks(NewAbstractMethod.class)).singleElement().asString().endsWith("requires public void reset()");
    }

    @Test
    void aRenamedOrNewlyRequiredFlagIsCaught() {
        Collection<String> released = command(OptionSpec.builder("--eta"));
        assertThat(ApiListing.breaks(released, command(OptionSpec.builder("--eta", "--reg")))).isEmpty();
        assertThat(ApiListing.breaks(released, command(OptionSpec.builder("--reg"))))
                .containsExactly("removed or changed: solve: --eta takes 1 double");
        assertThat(ApiListing.breaks(released, command(OptionSpec.builder("--eta").required(true))))
                .containsExactly("added: solve: requires --eta");
    }

    private static List<String> breaks(Class<?> later) {
        return ApiListing.breaks(ApiListing.of(Released.class), ApiListing.of(later).stream()
                .map(line -> line.replace(later.getName(), Released.class.getName())).toList());
    }

    private static Collection<String> command(OptionSpec.Builder flag) {
        return CommandLineListing.of(CommandSpec.create().name("solve").addOption(flag.type(double.class).build()));
    }
}

package dev.greenkhorn.guards;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.lang.ArchRule;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The direction of the dependencies between packages. */
class ArchitectureTest {
    private static final String INTERNAL = "dev.greenkhorn.internal.";

    /**
     * What the oracle may ask of the geometry: data, and no arithmetic. The exceptions are {@code pair} and
     * {@code addSlope}, which it needs for a ground cost that has no formula of its own in the oracle.
     */
    private static final String ORACLE_MAY_USE = "(Cost|PairCosts|DenseCost)\\.(shape|match)"
            + "|(DenseCost|SparseCost)\\.at|PairCosts\\.(coordinates|dimension|weight|groundCost|pair)"
            + "|GroundCost\\.(formula|base|power|order|addSlope)|(Formula|Tuples|EntryList|Cutoff)\\..*";

    /** Each row has an internal package, and the other internal packages that it may use. */
    @ParameterizedTest(name = "{0} may use: {1}")
    @CsvSource(delimiter = '|', textBlock = """
            geometry  | ''
            engine    | geometry
            problem   | geometry engine
            plan      | geometry engine problem
            solver    | geometry engine problem plan
            reference | geometry engine
            cpu       | geometry engine
            gpu       | geometry engine cpu
            formats   | ''
            pictures  | ''
            """)
    void anInternalPackageUsesOnlyThoseBelowIt(String name, String allowed) {
        mayUseOnly(name, allowed).check(Product.CLASSES);
    }

    @Test
    void theInternalPackagesHaveNoCycles() {
        slices().matching(INTERNAL + "(*)..").should().beFreeOfCycles().check(Product.CLASSES);
    }

    /** The internals take the API's inputs, such as a problem, and the API's entry points and results use them. */
    @Test
    void theApiDoesNotCircleWithTheInternals() {
        assertThat(Circles.through(Circles.ofFiles(Product.CLASSES), file -> file.startsWith(INTERNAL))).isEmpty();
    }

    @Test
    void aCircleThroughTheInternalsIsCaught() {
        Map<String, Set<String>> uses = Map.of("Problem", Set.of("internal.A", "Measure"),
                "internal.A", Set.of("internal.B"), "internal.B", Set.of("Problem"), "Measure", Set.of());

        assertThat(Circles.through(uses, file -> file.startsWith("internal.")))
                .containsExactly("Problem -> internal.A -> internal.B -> Problem");
    }

    /** The package itself counts as one part, and each package inside it as another. */
    @ParameterizedTest
    @ValueSource(strings = {"solver", "cpu"})
    void thePartsOfAPackageHaveNoCycles(String name) {
        slices().matching(INTERNAL + "(**)")
                .that(describe("are in " + name, slice -> slice.getNamePart(1).matches(name + "(\\..*)?")))
                .should().beFreeOfCycles().check(Product.CLASSES);
    }

    @Test
    void theCommandLineAndItsFormatsHaveNoCycles() {
        slices().matching("dev.greenkhorn.(**)").that(describe("are the command line's",
                slice -> slice.getNamePart(1).matches("(cli|internal\\.formats)(\\..*)?")))
                .should().beFreeOfCycles().check(Product.CLASSES);
    }

    @Test
    void nothingElseUsesTheCommandLine() {
        noClasses().that().resideOutsideOfPackage("dev.greenkhorn.cli..")
                .should().dependOnClassesThat().resideInAPackage("dev.greenkhorn.cli..").check(Product.CLASSES);
    }

    @Test
    void theCommandLineSolvesThroughTheApi() {
        noClasses().that().resideInAPackage("dev.greenkhorn.cli..").should().dependOnClassesThat()
                .resideInAnyPackage(INTERNAL + "solver..", INTERNAL + "plan..").check(Product.CLASSES);
    }

    @Test
    void theFormatsDoNotKnowEachOther() {
        slices().matching(INTERNAL + "formats.(*)..")
                .that(describe("are not the list of formats", slice -> !slice.getNamePart(1).equals("input")))
                .should().notDependOnEachOther()
                .check(Product.CLASSES);
    }

    @Test
    void theOracleComputesItsOwnGroundCosts() {
        usesNoCostArithmetic("reference").check(Product.CLASSES);
    }

    @Test
    void aForbiddenDependencyIsCaught() {
        assertThat(mayUseOnly("gpu", "geometry").evaluate(Product.CLASSES).hasViolation()).isTrue();
        assertThat(usesNoCostArithmetic("cpu").evaluate(Product.CLASSES).hasViolation()).isTrue();
    }

    private static ArchRule mayUseOnly(String name, String allowed) {
        String[] packages = Stream.concat(Stream.of(name), Arrays.stream(allowed.split(" ")))
                .filter(part -> !part.isEmpty()).map(part -> INTERNAL + part + "..").toArray(String[]::new);
        return noClasses().that().resideInAPackage(INTERNAL + name + "..").should()
                .dependOnClassesThat(resideInAPackage(INTERNAL + ".").and(resideOutsideOfPackages(packages)));
    }

    private static ArchRule usesNoCostArithmetic(String name) {
        return noClasses().that().resideInAPackage(INTERNAL + name + "..").should()
                .accessTargetWhere(describe("it computes a cost", ArchitectureTest::computesACost));
    }

    private static boolean computesACost(JavaAccess<?> access) {
        return access.getTargetOwner().getPackageName().startsWith(INTERNAL + "geometry")
                && !(access.getTargetOwner().getSimpleName() + "." + access.getName()).matches(ORACLE_MAY_USE);
    }
}

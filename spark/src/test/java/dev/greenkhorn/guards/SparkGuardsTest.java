package dev.greenkhorn.guards;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The guards of the Spark module, whose classes the integration tests cannot see. */
class SparkGuardsTest {
    @Test
    void keepsTheApiOfTheRelease() throws IOException {
        List<String> released = ApiListing.released("spark.txt");
        assertThat(released).contains("dev.greenkhorn.spark.GreenkhornSpark: class");
        assertThat(ApiListing.breaks(released, ApiListing.ofPackages("dev.greenkhorn.spark"))).isEmpty();
    }

    @Test
    void theEngineUsesNeitherTheSolversNorItsOwnApi() {
        noClasses().that().resideInAPackage("dev.greenkhorn.internal.spark..").should().dependOnClassesThat()
                .resideInAnyPackage("dev.greenkhorn.spark..", "dev.greenkhorn.internal.solver..",
                        "dev.greenkhorn.internal.plan..").check(Product.CLASSES);
    }
}

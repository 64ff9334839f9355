package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The orders and powers of the ground costs, through each command. */
class GroundCostCommandsTest extends Commands {
    @BeforeEach
    void writeClouds() throws IOException {
        Files.writeString(folder.resolve("x.csv"), "x,y\n0,0\n1,0.25\n0.5,2\n");
        Files.writeString(folder.resolve("y.csv"), "x,y\n0.5,0.75\n2,1\n-1,0.5\n0,1.5\n");
    }

    /** From POT 0.8.2 on a power of SciPy's cdist: sinkhorn2, emd2, and the divergence of sinkhorn's three plans. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --cost chebyshev                 | 1.081650023460 | 0.812500000000 | 0.366671299738
            --cost minkowski:inf             | 1.081650023460 | 0.812500000000 | 0.366671299738
            --cost minkowski:3               | 1.191366268416 | 0.914349901216 | 0.458496572523
            --cost euclidean --power 3       | 1.246921144449 | 1.179309885251 | 0.953843406235
            --power 0.75                     | 1.346145344177 | 1.030908819814 | 0.652194963291
            --cost minkowski:1.5 --power 2.2 | 1.499895364606 | 1.330972039883 | 1.047835372543
            """)
    void agreesWithPot(String cost, double entropic, double exact, double divergence) throws IOException {
        String rest = " @x.csv @y.csv --device cpu --tolerance 1e-11 " + cost;
        assertThat(field("solve" + rest + " --eta 1", "transport_cost")).isCloseTo(entropic, within(1e-9));
        assertThat(field("solve" + rest + " --eta 0", "transport_cost")).isCloseTo(exact, within(1e-9));
        assertThat(field("divergence" + rest + " --eta 1", "divergence")).isCloseTo(divergence, within(1e-9));
        assertThat(run("pairwise" + rest + " --eta 1")).isZero();
        assertThat(Double.parseDouble(out.lines().toList().get(2).split(",")[1])).isCloseTo(divergence, within(1e-9));
    }

    /** Between two single points, the entropic barycenter is in proportion to exp(−(c(x, 0) + c(x, 2))/2η). */
    @Test
    void aBarycenterTakesThePower() throws IOException {
        assertThat(run("barycenter @0.csv @2.csv --support @line.csv --cost euclidean --power 3 --eta 1 --out @out"))
                .isZero();
        assertThat(rows(folder.resolve("out/barycenter.csv")).get(0)[1])
                .isCloseTo(1 / (1 + Math.exp(3)), within(1e-6));
    }

    @Test
    void aCheckpointBelongsToOneOrderAndPower() {
        String solve = "solve @x.csv @y.csv --eta 1 --checkpoint @state --cost minkowski:";
        assertThat(run(solve + "3 --power 2")).isZero();
        assertThat(out).contains("minkowski:3 to the power 2");
        assertThat(run(solve + "3.0 --power 2")).isZero();
        assertThat(run(solve + "4 --power 2")).isEqualTo(2);
        assertThat(run(solve + "3")).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            solve @x.csv @y.csv --cost minkowski                 | minkowski:3
            solve @x.csv @y.csv --cost minkowski:NaN             | an order of 1 or more
            solve @x.csv @y.csv --cost minkowski:0.5             | must be 1 or more
            solve @x.csv @y.csv --cost euclidean:3               | use --power
            solve @x.csv @y.csv --power 0                        | positive and finite
            solve @x.csv @y.csv --power 400 --eta 1              | overflow
            solve @x.csv @y.csv --cost haversine --power 80      | overflow
            solve --cost-file @cost.csv --power 2                | a power of a metric applies to points
            divergence @x.csv @y.csv --cost coulomb --power 2    | not supported with the coulomb cost
            """)
    void refusesByName(String command, String message) {
        assertThat(run(command)).isEqualTo(2);
        assertThat(err).contains(message).doesNotContain("NaN overflow");
    }

    private double field(String command, String name) throws IOException {
        assertThat(run(command + " --json")).as(err).isZero();
        return Double.parseDouble(fields(out).get(name));
    }
}

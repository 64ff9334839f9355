package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code --factor}, on problems that have only one plan. */
class FactorFlagTest extends Commands {
    @BeforeEach
    void writeTables() throws IOException {
        Files.writeString(folder.resolve("row.csv"), "10,30\n");
        Files.writeString(folder.resolve("own.json"), "[7, 9]");
        Files.writeString(folder.resolve("barred.csv"), "inf\n9\n");
        Files.writeString(folder.resolve("nan.csv"), "0,1\n1,nan\n");
        Files.writeString(folder.resolve("named.csv"), "id,weight\np,0.25\nq,0.75\n");
        Files.writeString(folder.resolve("reversed.csv"), "id,cost\nq,4\np,8\n");
        Files.writeString(folder.resolve("one.csv"), "1\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {
        "@0.csv @line.csv --factor 1,2=@row.csv | 20.5",
        "@line.csv @0.csv --factor 2,1=@row.csv --factor 2,1=@row.csv --factor 1=@own.json | 48.5",
        "@line.csv @2.csv @5.csv --graph chain --factor 3,1=@row.csv | 31.5",
        "--cost-file @row.csv --factor 2=@own.json | 28",
        "--factor 2,1=@row.csv | 20",
        "--weights @named.csv --weights @one.csv --factor 2,1=@row.csv --factor 1=@reversed.csv | 30",
        "--factor 1,2=@row.csv --factor 2=@barred.csv --free 2 | 39",
        "@0.csv @line.csv --factor 1,2=@row.csv --eta 0 | 20.5",
    })
    void addsEachTableToTheCost(String files, double cost) throws IOException {
        assertThat(run("solve " + files + " --json --tolerance 1e-10 --device cpu")).as(err).isZero();
        assertThat(Double.parseDouble(fields(out).get("transport_cost"))).isCloseTo(cost, within(1e-7));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {
        "--factor @cost.csv | give the marginal of each axis",
        "--factor 0,1=@cost.csv | counted from 1",
        "--factor 1,1=@cost.csv | different marginals",
        "--factor 1,3=@cost.csv | there are 2",
        "--factor 1=@cost.csv | one row or column",
        "--factor 1,2=@row.csv | has length 1",
        "--factor 1,2=@nan.csv | nan.csv",
        "--factor 1=@barred.csv | infeasible",
        "--factor 1,2=@cost.csv --map-points @2.csv | --map-points is not supported with --factor",
    })
    void refusesWhatDoesNotFit(String flags, String message) {
        assertThat(run("solve @line.csv @line.csv --out @o " + flags)).isEqualTo(2);
        assertThat(err).contains(message);
    }

    @Test
    void aCheckpointBelongsToItsFactors() throws IOException {
        String solve = "solve @line.csv @line.csv --eta 1 --checkpoint @saved --factor ";
        assertThat(run(solve + "1=@own.json")).as(err).isZero();
        assertThat(run(solve + "1=@own.json")).as(err).isZero();
        assertThat(run(solve + "2=@own.json")).isEqualTo(2);
        Files.writeString(folder.resolve("own.json"), "[7, 8]");
        assertThat(run(solve + "1=@own.json")).isEqualTo(2);
    }

    @Test
    void aVectorIsStillNoCostFile() {
        assertThat(run("solve --cost-file @own.json")).isEqualTo(2);
        assertThat(err).contains("two or more axes");
    }
}

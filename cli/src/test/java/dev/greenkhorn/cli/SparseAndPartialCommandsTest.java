package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Sparse cost files and {@code --partial}. Most files hold [[0, 1, –], [–, 2, 3]]. Under uniform weights its only plan
 * is [[1/3, 1/6, –], [–, 1/6, 1/3]], which costs 1.5. SciPy 1.10's {@code save_npz} wrote the archives.
 */
class SparseAndPartialCommandsTest extends Commands {
    private static final String SOLVE = "solve --device cpu --eta 1 --tolerance 1e-12 --json --cost-file @c";
    private static final String BANNER = "%%MatrixMarket matrix ";

    @ParameterizedTest
    @ValueSource(strings = {"csr", "csc", "coo"})
    void readsSciPysArchives(String layout) throws IOException {
        copy(layout);
        costs(SOLVE, 1.5);
        refuses("solve @c @line.csv", "only be read whole, as a cost");
    }

    @ParameterizedTest
    @CsvSource({"dia, tocsr()", "twice, 'row 1, column 2 (counted from 1) is given twice'", "mask, booleans"})
    void refusesOtherArchives(String name, String message) throws IOException {
        copy(name);
        refuses(SOLVE, message);
    }

    @ParameterizedTest
    @ValueSource(strings = {BANNER + "coordinate real general|% note||2 3 4|2 3 3e0|1 1 0|1 2 1.0D0| 2\t2 2",
        "\uFEFF%%matrixmarket MATRIX Coordinate Integer General\r|2 3 4\r|1 1 0\r|1 2 1\r|2 2 2\r|2 3 3\r|",
        BANNER + "array real general|2 3|0|inf|1|2|Infinity|3",
        "origin,destination,cost|a,x,0|b,z,3|a,y,1|b,y,2", "plant;shop;km|a;x;0,0|a;y;1,0|b;y;2,0|b;z;3,0",
        "a x 0|a y 1|b y 2|b z 3", "row,col,value|0,0,0|0,1,1|1,1,2|1,2,3",
        ",to,hours,from,unit cost|0,7,9,20,0|1,8,9,20,1|2,8,9,10,2|3,9,9,10,3|4,7,9,10,inf"})
    void readsMatrixMarketAndListsOfPairs(String lines) throws IOException {
        write("c", lines);
        costs(SOLVE, 1.5);
        assertThat(err).doesNotContain("warning");
    }

    /** Each is a 2 × 2 matrix whose plan has a closed form. An absent diagonal is forbidden. */
    @Test
    void mirrorsASymmetry() throws IOException {
        write("c", BANNER + "coordinate real symmetric|2 2 3|1 1 0|2 1 1|2 2 0");
        costs(SOLVE, SWAPPED);
        write("c", BANNER + "array real symmetric|2 2|0|1|0");
        costs(SOLVE, SWAPPED);
        write("c", BANNER + "coordinate real symmetric|2 2 1|2 1 4");
        costs(SOLVE, 4);
        write("c", BANNER + "array real skew-symmetric|2 2|4");
        costs(SOLVE.replace("--eta 1", "--eta 0 --partial 0.5"), -2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '~', quoteCharacter = '"', value = {
        BANNER + "coordinate pattern general|1 1 1|1 1~not what they cost",
        BANNER + "coordinate complex general|1 1 1|1 1 0 0~'complex' is not one of",
        BANNER + "coordinate real general|2 2 2000000000|1 1 0~cut off after 1 of",
        BANNER + "coordinate real general|2 2 1|0 1 5~line 3: the row must be a whole number from 1 to 2",
        BANNER + "coordinate real general|2 2 1|1 1 nan~'nan' is not a number",
        BANNER + "coordinate real general|2 2 1|1 1 5|2 2 5~goes on after",
        BANNER + "coordinate real symmetric|2 2 2|2 1 5|1 2 5~twice",
        BANNER + "coordinate real general|2 2 0~infeasible",
        BANNER + "array real symmetric|2 3|1~must be square",
        "%%MatrixMarket\u00a0matrix coordinate real general|1 1 1|1 1 0~the banner needs five words",
        "from,to,cost|a,x,1|b,x,1|a,x,2~line 4, column 'cost': the pair from 'a' to 'x' has an earlier row",
        "from,to,km,hours|a,x,1,2|b,x,1,2~choose one with --columns",
        "from,to,cost|a,x,1|b,,1~lacks the name", "from,to,cost|a,x,1|b,x,|b,y,1~a number is missing"})
    void refusesADamagedFile(String lines, String message) throws IOException {
        write("c", lines);
        refuses(SOLVE, message);
    }

    @Test
    void matchesWeightsToTheNamesOfAList() throws IOException {
        write("c", "from,to,cost|b,x,5|a,x,1|a,y,2");
        write("supply", "name,weight|a,3|b,1");
        write("demand", "name,weight|y,2|x,2");
        costs(SOLVE + " --weights @supply --weights @demand", 10);
        assertThat(err).doesNotContain("warning");
        costs(SOLVE + " --weights @skew.csv --weights @demand", 10);
        assertThat(err).contains("skew.csv: it has no labels", "'b', 'a'");
    }

    @Test
    void warnsOfAFirstPairThatLacksItsCost() throws IOException {
        write("c", "from,to,cost|a,z,|a,x,0|b,z,3|a,y,1|b,y,2");
        costs(SOLVE, 1.5);
        assertThat(err).contains("line 2: 'a' has no numbers");
    }

    @Test
    void warnsOfAMatrixThatMayBeAList() throws IOException {
        write("c", "0,0,0|0,1,1|1,1,2|1,2,3");
        assertThat(run(SOLVE)).isZero();
        assertThat(err).contains("--label-columns ", "=1,2");
        costs(SOLVE + " --label-columns 1,2", 1.5);
    }

    @Test
    void aCheckpointKnowsItsPairsAndItsMass() throws IOException {
        write("c", "i,j,cost|0,0,0|0,1,1|1,1,2|1,2,3");
        String saving = SOLVE + " --checkpoint @state";
        assertThat(run(saving + " --max-iterations 2")).isEqualTo(3);
        costs(saving, 1.5);
        refuses(saving + " --partial 0.5", "problem");
        write("c", "i,j,cost|0,0,0|0,2,1|1,1,2|1,2,3");
        refuses(saving, "problem");
    }

    /** Half the mass can take the two pairs of cost 0 and 1, with 1/3 on the first. */
    @Test
    void writesWhatPartialTransportUses() throws IOException {
        copy("csr");
        costs(SOLVE.replace("--eta 1", "--eta 0") + " --partial 0.5 --round --out @o", 1.0 / 6);
        assertThat(rows(folder.resolve("o/marginals.csv")).stream().mapToDouble(row -> row[2]).toArray())
                .containsExactly(new double[] {0.5, 0, 1.0 / 3, 1.0 / 6, 0}, within(1e-15));
        costs("solve @line.csv @line.csv --eta 1 --partial 0.5 --json --gradients --map --out @p", SWAPPED / 2);
        assertThat(Files.readAllLines(folder.resolve("p/gradient_1.csv")).get(0)).isEqualTo("index,d_x1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"solve @0.csv @2.csv @5.csv", "solve @0.csv @2.csv --unbalanced 1",
        "solve @0.csv @2.csv --free 1", "solve @0.csv @2.csv --method cyclic", "solve @0.csv @2.csv --batch 1",
        "solve @0.csv @2.csv --round", "solve @0.csv @2.csv --barycenter --out @o",
        "solve --cost-file @cost.csv --gradients --out @o", "divergence @0.csv @2.csv", "pairwise @0.csv @2.csv",
        "divergence --cost-file @cost.csv @skew.csv @skew.csv", "pairwise --cost-file @cost.csv @cost.csv",
        "barycenter @0.csv @2.csv", "compare @0.csv @2.csv"})
    void refusesPartialTransportByName(String command) {
        refuses(command + " --partial 0.5", "--partial");
        assertThat(err).contains("not supported");
    }

    private void costs(String command, double cost) throws IOException {
        assertThat(run(command)).as(() -> err).isZero();
        assertThat(Double.parseDouble(fields(out).get("transport_cost"))).isCloseTo(cost, within(1e-10));
    }

    private void refuses(String command, String message) {
        assertThat(run(command)).as(() -> err).isEqualTo(2);
        assertThat(err).contains(message);
    }

    private void write(String name, String lines) throws IOException {
        Files.writeString(folder.resolve(name), lines.replace('|', '\n'));
    }

    private void copy(String archive) throws IOException {
        try (InputStream in = getClass().getResourceAsStream("scipy/" + archive + ".npz")) {
            Files.copy(in, folder.resolve("c"));
        }
    }
}

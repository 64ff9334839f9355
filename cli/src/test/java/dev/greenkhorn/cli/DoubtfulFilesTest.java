package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.numpy.NpyFormat;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that could be misread, and the advice on them. A ~ ends a line. The values are those of a linear program. */
class DoubtfulFilesTest extends Commands {
    private static final String BINS = "A0,1.5,4.25,7.5~B1.5,0,2.75,6~C4.25,2.75,0,3.25~D7.5,6,3.25,0";
    private static final String PAIRWISE = "pairwise --cost-file @c.csv @h.csv --normalize --eta 0";
    private static final String SOLVE = "solve --cost-file @c.csv --eta 0";

    @ParameterizedTest
    @ValueSource(strings = {"0,1,2,3", "0.5,1.5,2.5,3.5", "1,10,100,1000"})
    void warnsOfANumericHeaderAboveHistograms(String header) throws IOException {
        write("c.csv", BINS.replaceAll("[A-D]", ""));
        write("h.csv", header + "~5,0,2,1~0,4,1,3~1,1,6,0");
        assertThat(run(PAIRWISE)).isZero();
        comparesTheHistograms(PAIRWISE + " " + advice("--header="));
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.5,1.5,2.5,3.5", "cat,name,river,label", "id,from,to,weight"})
    void readsBinsOfAnyName(String header) throws IOException {
        String cost = BINS;
        for (int bin = 0; bin < 4; bin++) {
            cost = cost.replace("ABCD".substring(bin, bin + 1), header.split(",", -1)[bin] + ",");
        }
        write("c.csv", "," + header + "~" + cost);
        write("h.csv", "," + header + "~d1,5,0,2,1~d2,0,4,1,3~d3,1,1,6,0");
        comparesTheHistograms(PAIRWISE);
    }

    @Test
    void findsTheBinsWhereverTheLabelsAre() throws IOException {
        write("c.csv", ",a,name,c,d~" + BINS.replace("A", "a,").replace("B", "name,").replace("C", "c,")
                .replace("D", "d,"));
        write("h.csv", "d,c,name,a,doc~1,2,0,5,d1~3,1,4,0,d2~0,6,1,1,d3");
        comparesTheHistograms(PAIRWISE);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a,b,c~1.5,71,2.5~0.5,14,3.5~2.5,93,0.5~1.5,14,1.5|1
            plant,Ely,Hull~186,4,3~112,1,4~140,2,1~133,4,4|2.25
            1,2,11~4,1,12~2,5,13~3,1,14|1.25
            """)
    void advisesOnAColumnOfIdsWhereverItIs(String text, double cost) throws IOException {
        write("c.csv", text);
        write("a.csv", "1~1~1~1");
        write("b.csv", "2~2");
        assertThat(run(SOLVE)).isZero();
        costs(SOLVE + " --weights @a.csv --weights @b.csv --normalize " + advice("--label-columns "), cost);
    }

    @ParameterizedTest
    @ValueSource(strings = {"fid,p,q,d,rank~1,1,1,9.5,2~2,1,2,4.5,1~3,2,1,1.5,1~4,2,2,3.5,2",
        "p,q,d,t~1,1,9,2~1,2,4,1~2,1,2,1~2,2,3,2", "p,q,d,t~Ely,X,9,2~Ely,Y,4,1~Rye,X,2,1~Rye,Y,3,2"})
    void advisesOnPairsAmongOtherColumns(String text) throws IOException {
        write("c.csv", text);
        assertThat(run(SOLVE)).isZero();
        costs(SOLVE + " --columns d " + advice("--label-columns "), 3);
    }

    @ParameterizedTest
    @CsvSource({"Leeds,leeds", "St Ives,St. Ives", "Malmö,Malmo", "7,007"})
    void warnsOfANameThatIsSpeltInTwoWays(String one, String other) throws IOException {
        write("c.csv", "from,to,cost~" + one + ",X,1~" + other + ",Y,2~9,X,3~9,Y,4");
        assertThat(run(SOLVE)).isZero();
        assertThat(err).contains("'" + one + "'", "'" + other + "'", "two points");
    }

    @ParameterizedTest
    @ValueSource(strings = {"~Derby,Hull,15", ""})
    void keepsAPointThatHasAWeightAndNoPair(String more) throws IOException {
        write("c.csv", "origin,destination,cost~Leeds,York,4~Leeds,Hull,9~Derby,York,8" + more);
        write("a.csv", "name,weight~Stoke,3~Derby,2~Leeds,1");
        write("b.csv", "name,weight~Hull,2~York,2");
        costs(SOLVE + " --weights @a.csv --weights @b.csv --partial 3", 25);
        assertThat(err).contains("no pair for 'Stoke'");
    }

    /** The refusal of MATLAB's sparse [2 1; 0 4] advises to write Inf in its gap. */
    @Test
    void theAdviceOnASparseMatlabCostKeepsItsGapsForbidden() throws IOException {
        write("c.csv", "# Created by Octave 7.3.0~# name: C~# type: sparse matrix~# nnz: 3~# rows: 2~# columns: 2~"
                + "1 1 2~1 2 1~2 2 4~");
        assertThat(run(SOLVE)).isEqualTo(2);
        assertThat(err).contains("C = full(x); C(C == 0) = Inf");
        write("c.csv", "# Created by Octave 7.3.0~# name: C~# type: matrix~# rows: 2~# columns: 2~2 1~Inf 4~");
        costs(SOLVE, 3);
    }

    @Test
    void takesTheWeightsFromAColumnOfAnArray() throws IOException {
        npy("s.npy", 1, 90, 35, 20, 1, 200, 25, 5, 1, 30, 180, 140, 1, 5, 110, 95);
        npy("t.npy", 1, 0, 0, 0, 1, 60, 90, 70, 1, 250, 250, 250);
        String flags = " --cost euclidean --eta 0 --partial 3 --weight-column ";
        costs("solve @s.npy @t.npy" + flags + "1", 417.989262);
        write("t.csv", "1,0,0,0~1,60,90,70~1,250,250,250");
        costs("solve @s.npy @t.csv" + flags + "1 --weight-column @s.npy=1", 417.989262);
        // Beside a table, a flag that names no file is for the table alone.
        write("w.csv", "1,90,35,20,1~1,200,25,5,1~1,30,180,140,1~1,5,110,95,1");
        costs("solve @s.npy @w.csv" + flags + "5", 0);
    }

    @Test
    void ignoresColoursThatAreNotNumbers() throws IOException {
        write("a.obj", "v 0 0 0 nan nan nan~v 1 0 0 nan nan nan~v 0 1 0 0.5 0.5 0.5~f 1 2 3");
        costs("solve @a.obj @a.obj --eta 0", 0);
    }

    @Test
    void refusesAHugeShapeWithHardlyAnEntry() throws IOException {
        write("c.csv", "%%MatrixMarket matrix coordinate real general~2000000000 2000000000 1~1 1 2.5");
        assertThat(run(SOLVE)).isEqualTo(2);
        assertThat(err).contains("c.csv", "nearly every point has no pair");
    }

    @Test
    void refusesCostsThatAllUnderflow() throws IOException {
        write("a.csv", "x~0.2~0.02~0.11");
        write("b.csv", "x~0.03~0.12~0.21");
        assertThat(run("solve @a.csv @b.csv --cost euclidean --power 540 --eta 0")).isEqualTo(2);
        assertThat(err).contains("underflows to 0");
        costs("solve @a.csv @b.csv --cost euclidean --power 540 --eta 1", 0);
    }

    private void comparesTheHistograms(String command) {
        assertThat(run(command)).as(() -> err).isZero();
        assertThat(err).doesNotContain("warning");
        assertThat(out).containsSubsequence("2.09375", "2.1875", "2.09375");
    }

    /** The flag, with its value, that the last message advised. */
    private String advice(String flag) {
        Matcher advice = Pattern.compile(flag + "\\S*\\w").matcher(err);
        assertThat(advice.find()).as(err).isTrue();
        return advice.group().replace(folder + folder.getFileSystem().getSeparator(), "@");
    }

    private void costs(String command, double expected) throws IOException {
        assertThat(run(command + " --json")).as(() -> err).isZero();
        assertThat(Double.parseDouble(fields(out).get("transport_cost"))).isCloseTo(expected, within(1e-6));
    }

    private void write(String name, String text) throws IOException {
        Files.writeString(folder.resolve(name), text.replace('~', '\n') + "\n");
    }

    private void npy(String name, double... values) throws IOException {
        try (OutputStream stream = Files.newOutputStream(folder.resolve(name))) {
            NpyFormat.write(new NumericArray(new int[] {values.length / 4, 4}, values), stream);
        }
    }
}

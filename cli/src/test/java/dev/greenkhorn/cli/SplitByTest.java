package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A marginal of one point leaves one plan, whose cost is a sum of squares. Here ~ ends a line. */
class SplitByTest extends Commands {
    private static final String DAYS = "id,day,x~c,10,5~a,2,0~b,9,2";

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {
        DAYS + " | | 13 |",
        DAYS + " | --graph complete | 38 |",
        "day,x~day10,5~day2,0~day9,2 | | 13 |",
        "day,x~E10.5,5~E8.25,0~E8.5,2 | | 13 |",
        "day,x~2021-01-01,5~2020-02-03,0~2020-11-01,2 | | 13 |",
        "day;x~0,5;5~-2;0~0,25;2 | | 13 |",
        "day,x~mid,5~early,0~Late,2 | | 13 | alphabetical order",
        "day,x~1,0~2,1~1.0,2 | | 1 | in several ways",
        "day,x,weight~1,0,7~2,1,3~2,3,1 | | 3 | scaled to total 1",
        "day,x,weight~1,0,7~2,1,3~2,3,1 | --normalize | 3 |",
        "day,x,n~1,0,4~2,1,3~2,3,1 | --weight-column n | 12 |",
        "day,x,weight~1,0,7~2,1,3~2,3,1 | --partial 4 | 12 |",
    })
    void solvesTheChainInAscendingOrder(String table, String flags, double cost, String warning) throws IOException {
        write(table);
        assertThat(run("solve @t.csv --split-by day --json --eta 1" + (flags == null ? "" : " " + flags))).as(err)
                .isZero();
        assertThat(Double.parseDouble(fields(out).get("transport_cost"))).isCloseTo(cost, within(1e-4));
        assertThat(err).contains(warning == null ? "" : warning).hasLineCount(warning == null ? 0 : 1);
    }

    @Test
    void saysWhatItMadeAndKeepsTheNames() throws IOException {
        write(DAYS);
        assertThat(run("solve @t.csv --split-by day --eta 1 --no-pictures --out @o")).as(err).isZero();
        assertThat(out).contains("in numeric order: '2' (1 point), '9' (1 point), '10' (1 point)", "form a chain");
        assertThat(Files.readString(folder.resolve("o/plan.csv"))).contains("label_1_id,label_1_day", "a,2,b,9,c,10");
    }

    @Test
    void theJsonSaysThatTheChainWasAssumed() throws IOException {
        write(DAYS);
        for (String command : new String[] {"solve", "compare --devices reference,cpu"}) {
            assertThat(run(command + " @t.csv --split-by day --eta 1 --json")).as(err).isZero();
            assertThat(out).contains("form a chain");
        }
        assertThat(run("solve @t.csv --split-by day --eta 1 --json --graph chain")).as(err).isZero();
        assertThat(out).doesNotContain("form a chain");
    }

    @Test
    void servesTheOtherCommands() throws IOException {
        write(DAYS);
        assertThat(run("pairwise @t.csv --split-by day --eta 1 --device reference")).as(err).isZero();
        assertThat(out).containsSubsequence("t.csv[day=2]", "t.csv[day=9]", "t.csv[day=10]");
        write("day,x~1,0~2,2");
        assertThat(run("divergence @t.csv --split-by day --eta 1 --json --device reference")).as(err).isZero();
        assertThat(Double.parseDouble(fields(out).get("divergence"))).isCloseTo(4, within(1e-9));
        assertThat(run("barycenter @t.csv --split-by day --eta 1 --support @line.csv --json --device reference"))
                .as(err).isZero();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', value = {
        "day,x~1,0~,1~2,2 | @t.csv --split-by day | line 3, column 'day': the value is missing",
        "day,x~1,0~NA,1~2,2~NaN,3 | @t.csv --split-by day | as in 2 rows",
        "day,x~1,0~1,1 | @t.csv --split-by day | is '1' in every row",
        "day,x,weight~1,0,1~2,1,0 | @t.csv --split-by day | t.csv[day=2]",
        DAYS + " | @t.csv --split-by week | --split-by names 'week', but its 3 columns are",
        DAYS + " | @t.csv --split-by day,x | must name one column",
        DAYS + " | @t.csv --split-by day --columns day,x | must name one column",
        DAYS + " | @t.csv --split-by day --weights @skew.csv | not supported with --weights",
        DAYS + " | --cost-file @cost.csv --split-by day | --split-by needs a text table",
        "OFF~1 0 0~0 0 0 | @t.csv --split-by day | --split-by needs a text table",
    })
    void refusesWithTheReason(String table, String arguments, String reason) throws IOException {
        write(table);
        assertThat(run("solve " + arguments)).isEqualTo(2);
        assertThat(err).contains(reason);
    }

    private void write(String table) throws IOException {
        Files.writeString(folder.resolve("t.csv"), table.replace('~', '\n') + "\n");
    }
}

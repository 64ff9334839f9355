package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.formats.output.LabelCells;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against a lone point at the origin, the cost is the mean squared length of the points. Here ~ ends a line. */
class TableFlagsTest extends Commands {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', value = {
        "0,1~0.5,1.5~1.5,0.5 | 2 | --no-header | --header=@t.csv | 2 | 2.5",
        "0,1~0.5,1.5~1.5,0.5 | 2 | --header | --no-header | 2 | 2",
        "town,2020,2021~a,0.5,1.5~b,1.5,0.5 | 2 | --header | --header=@t.csv | 2 | 2.5",
        "0,1,2~1,1,1~2,2,2~3,0,0~1,0,0 | 0 | --header | --header=@t.csv | 3 | 6.25",
        "1,5~2,5 | 0 | --decimal comma | --decimal comma | 1 | 4.25",
        "1,5~2,5 | 0 | --delimiter comma | --delimiter comma | 2 | 27.5",
        "1,5~2~0,5~1 | 2 | --decimal comma | --decimal comma | 1 | 1.875",
        "x;y~1.000;2~3;4 | 2 | --decimal | --decimal comma | 2 | 500014.5",
        "x;y~1.000;2~3;4 | 2 | --decimal | --decimal point | 2 | 15",
        "x;y~1 000,5;0 | 2 | --decimal | --decimal comma | 2 | 1001000.25",
        "x,y~\"1,000.5\",0~0.5,0 | 2 | --decimal | --decimal point | 2 | 500500.25",
        "7,0.5~8,1.5~9,0.5~10,1.5 | 2 | t.csv=1 | --label-columns @t.csv=1 | 1 | 1.25",
        "station,x~17,0.5~4,1.5~99,2.5~8,0.5 | 0 | t.csv=station | --columns @t.csv=x | 1 | 2.25",
        "x,population~1,3~3,1 | 0 | --weight-column | --weight-column @t.csv=Population | 1 | 3",
        "x,weight,mass~1,3,1~3,1,1 | 2 | --weight-column | --weight-column @t.csv=2 | 1 | 3",
        "x,weight,mass~1,3,1~3,1,1 | 2 | --weight-column | --weight-column none | 1 | 5",
        "x,y,z~1,2,oops~3,4,5 | 2 | --columns | --columns 1-2 | 2 | 15",
        "Depots, spring~2,1,2 | 2 | --no-header | --no-header | 3 | 9",
    })
    void namesTheFlagThatSettlesADoubt(String text, int status, String advice, String flags, int dimension,
            double cost) throws IOException {
        write("t.csv", text);
        write("origin.csv", "0;".repeat(dimension));
        run("solve @t.csv @t.csv --eta 1000000");
        assertThat(err).contains(advice).startsWith(status == 0 ? "greenkhorn: warning" : "greenkhorn: " + folder);
        write("origin.csv", flags.contains("delimiter") ? "0,0" : "0;".repeat(dimension));
        assertThat(run("solve --json --normalize --eta 1000000 " + flags + " @t.csv @origin.csv")).as(err).isZero();
        assertThat(err).isEmpty();
        assertThat(Double.parseDouble(fields(out).get("transport_cost"))).isCloseTo(cost, Offset.offset(1e-9 * cost));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', value = {
        "x~1~\"\"~2 | @t.csv @t.csv | 2 | line 3: a number is missing",
        "1~~2~3 | @t.csv @t.csv | 0 | line 2: the empty line is skipped",
        "1,234.5~2,050.5 | @t.csv @t.csv | 0 | groups thousands",
        "x,y~4,234.5,7~2,050.5,8 | @t.csv @t.csv | 2 | names 2 of the 3 cells",
        ",a,b,c~p,1,2,~q,3,4, | --cost-file @t.csv | 2 | column 'c' has no costs",
        "1,2,~3,4, | --cost-file @t.csv | 0 | last column is empty",
        "1,2~,~3,4 | --cost-file @t.csv | 0 | line 2: the row is empty",
        "x,y~1,2 | @t.csv @t.csv --columns x,z | 2 | names 'z', but its 2 columns are 'x', 'y'",
        "x,y~1,2 | @t.csv @t.csv --columns x,1 | 2 | each of them once",
        "x,y~1,2 | @t.csv @t.csv --columns x,y --weight-column y | 2 | more than one of",
        "x,y~1,2 | @t.csv @t.csv --columns @line.csv=1 | 2 | no text table to apply to",
        "x;y~0.5;2 | @t.csv @t.csv --decimal comma | 2 | '0.5' is not a number under this --decimal",
        "1,2 | @t.csv @t.csv --header | 2 | no rows below its header",
        "1,2 | @t.csv @t.csv --header --no-header | 2 | given twice",
        "1,2 | @t.csv @t.csv --encoding klingon | 2 | unknown --encoding",
    })
    void saysWhatItCannotSettle(String text, String arguments, int status, String message) throws IOException {
        write("t.csv", text);
        assertThat(run("solve --eta 1000000 " + arguments)).as(err).isEqualTo(status);
        assertThat(err).contains(message);
    }

    @Test
    void carriesLabelsToTheEndOfEachRow() throws IOException {
        Files.writeString(folder.resolve("a.csv"), "город,x\nТула,0\n=1+1,9\n", Charset.forName("windows-1251"));
        write("b.csv", "x,id~9,007~0,8");
        assertThat(run("solve @a.csv @b.csv --eta 1")).isZero();
        assertThat(err).contains("--encoding");
        assertThat(run("solve @a.csv @b.csv --eta 1 --encoding 1251 --partners --top 2 --samples 1 --map --gradients"
                + " --no-pictures --out @o")).as(err).isZero();
        assertThat(lines("partners.csv"))
                .containsExactly("index,partner,label_город,partner_label_id", "0,1,Тула,8", "1,0,'=1+1,'007");
        assertThat(lines("potentials.csv").get(0)).isEqualTo("marginal,index,potential,label_город,label_id");
        assertThat(lines("potentials.csv").get(3)).startsWith("2,0,").endsWith(",,'007");
        assertThat(lines("plan.csv")).startsWith("index_1,index_2,mass,label_1_город,label_2_id")
                .anyMatch(row -> row.matches("0,1,[^,]+,Тула,8"));
        assertThat(lines("samples.csv").get(1)).isIn("0,1,Тула,8", "1,0,'=1+1,'007");
        assertThat(lines("map.csv").get(1)).endsWith(",Тула");
        assertThat(lines("gradient_2.csv").get(1)).endsWith(",'007");
    }

    @Test
    void matchesWeightsToTheNamesOfACostMatrix() throws IOException {
        write("c.csv", ",u~p,0~q,8");
        write("a.csv", "name,weight~q,0.25~p,0.75");
        write("b.csv", "1");
        assertThat(run("solve --cost-file @c.csv --weights @a.csv --weights @b.csv --eta 1 --partners --json"
                + " --no-pictures --out @o")).as(err).isZero();
        assertThat(Double.parseDouble(fields(out).get("transport_cost"))).isCloseTo(2, Offset.offset(1e-9));
        assertThat(lines("partners.csv")).containsExactly("index,partner,label,partner_label", "0,0,p,u", "1,0,q,u");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', value = {"Ely|Ely", "Marseille 2|Marseille 2", "MARCH1|'MARCH1",
        "Sep-2|'Sep-2", "1/2|'1/2", "1E5|'1E5", "@x|'@x", "-x|'-x", "+x|'+x", "'x|''x", "NA|'NA", "true|'true",
        "101|101", "0|0", "-5|-5", "2.5|2.5", "101.0|101.0", "1.10|'1.10", "007|'007", "-1+1|'-1+1", "+1|'+1",
        "123456789012345|123456789012345", "1234567890123456|'1234567890123456",
        "a,\"b\"|\"a,\"\"b\"\"\""})
    void keepsALabelText(String label, String cell) {
        assertThat(LabelCells.cell(label)).isEqualTo(cell);
    }

    @Test
    void readsStandardInputOnce() throws IOException {
        InputStream own = System.in;
        try {
            System.setIn(new ByteArrayInputStream("a,b\n7,3\n".getBytes(StandardCharsets.UTF_8)));
            assertThat(run("solve - @0.csv --columns -=b --eta 1 --json")).as(err).isZero();
            assertThat(Double.parseDouble(fields(out).get("transport_cost"))).isCloseTo(9, Offset.offset(1e-9));
            System.setIn(new ByteArrayInputStream(new byte[] {'1'}));
            assertThat(run("solve - -")).isEqualTo(2);
            assertThat(err).contains("only one file");
        } finally {
            System.setIn(own);
        }
    }

    private List<String> lines(String name) throws IOException {
        return Files.readAllLines(folder.resolve("o").resolve(name));
    }

    private void write(String name, String text) throws IOException {
        Files.writeString(folder.resolve(name), text.replace('~', '\n'));
    }
}

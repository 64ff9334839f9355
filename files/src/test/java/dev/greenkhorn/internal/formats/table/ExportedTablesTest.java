package dev.greenkhorn.internal.formats.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.Setting;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Tables in the layouts of R, pandas, GIS programs, scanners and word embeddings. Each expected value is the one
 * written into the file. A ~ ends a line. The last column of a case is part of its one warning, if it has one.
 */
class ExportedTablesTest {
    private static final double[][] POINTS = {{0.5, -1.25, 7.5}, {2.25, 3.5, 0.75}, {4.75, 0.125, 1.5}};

    @TempDir
    Path folder;

    private final List<String> warnings = new ArrayList<>();
    private final TableOptions flags = new TableOptions();
    private final Inputs inputs = new Inputs(warning -> warnings.add(warning.toString()), GridOptions.DEFAULT, flags);

    /** Here @1, @2 and @3 stand for the three points, with the separator that follows the name of the file. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            t.csv|,|"","X","x","y","z"~"1",1,@1~"2",2,@2~"3",3,@3|'X' is read as the names of the rows
            t.csv|,|,X,X,Y,Z~1,1,@1~2,2,@2~3,3,@3|'X' is read as the names of the rows
            t.csv|,|"X.1","X","Y","Z"~4,@1~9,@2~2,@3|'X.1' is read as the names of the rows
            t.csv|,|"","X","V1","V2","V3"~"1",4,@1~"2",9,@2~"3",2,@3|'X' is read as the names of the rows
            t.csv|,|V1,x,y,z~1,@1~2,@2~3,@3|'V1' is read as the names of the rows
            t.csv|,|...1,...2,x,y,z~1,1,@1~2,2,@2~3,3,@3|
            t.csv|,|,Unnamed: 0.1,Unnamed: 0,x,y,z~0,0,0,@1~1,1,1,@2~2,2,2,@3|
            t.csv|,|,Unnamed: 0,0,1,2~0,0,@1~1,1,@2~2,2,@3|
            t.csv|,|level_0,index,x,y,z~0,5,@1~1,3,@2~2,8,@3|
            t.csv|,|,,x,y,z~0,0,@1~0,1,@2~1,0,@3|
            t.csv|,|,,0,1,2~0,0,@1~0,1,@2~1,0,@3|
            t.csv|,|,,0,1,2~0.5,0,@1~0.5,1,@2~1.5,0,@3|confirm it with InputReader.withHeader(
            t.txt|` `|0 1 2~0 @1~1 @2~2 @3|confirm it with InputReader.withHeader(
            t.csv|,|id,0,1,2~17,@1~4,@2~9,@3|
            t.csv|,|,x,y,z~0.0,@1~1.0,@2~2.0,@3|
            t.csv|,|,x,y,z~0.1,@1~0.2,@2~0.3,@3|column 1 holds decimals
            t.csv|,|X,Y,Z,fid,OBJECTID~@1,1,7~@2,2,8~@3,3,9|
            t.csv|,|x,y,z~,,m~@1~@2~@3|
            t.txt|` `|"x" "y" "z"~"7" @1~"7.1" @2~"2" @3|
            t.txt|` `|"1" "2" "3"~"7" @1~"12" @2~"2" @3|
            t.txt|` `|x y z~7 @1~12 @2~2 @3|one name fewer
            t.txt|` `|"7" @1~"12" @2~"2" @3|column 1 is quoted
            t.txt|` `|@1 213 202 144~@2 172 209 67~@3 222 39 3|without columns 4, 5, 6
            t.txt|` `|3~@1 -1200 213 202 144~@2 -90 172 209 67~@3 15 222 39 3|without columns 4, 5, 6, 7
            t.txt|` `|@1 0.6 0.8 0~@2 0 0 1~@3 0.577 0.577 -0.577|without columns 4, 5, 6
            t.xyzrgb|` `|@1 0.1 0.2 0.3~@2 0 0 1~@3 0.5 0.5 0.5|without columns 4, 5, 6
            t.xyz|` `|@1 0.1~@2 0.7~@3 0.5|without column 4
            t.asc|` `|//X Y Z Roughness~3~@1 0.1~@2 0.7~@3 0.5|without column 'Roughness'
            t.csv|,|x,y,z,Red,Green,Blue~@1,0,0,1~@2,1,0,0~@3,0,0,0|without columns 'Red', 'Green', 'Blue'
            t.vec|` `|`3 3~</s> @1 ~" @2 ~# @3 ~`|
            t.emb|` `|3 3~17 @1~4 @2~9 @3|
            t.txt|` `|"the @1~of @2~" @3|
            t.txt|` `|, @1~. . . @2~12a,b,c,d @3|
            t.txt|` `|the @1~# @2~1990 @3|'#' is read as the token
            t.txt|` `|"New York" @1~Ely @2~Rye @3|
            """)
    void readsThePoints(String name, String separator, String text, String warning) throws IOException {
        String table = text.replace("@1", "0.5_-1.25_7.5".replace("_", separator))
                .replace("@2", "2.25_3.5_0.75".replace("_", separator))
                .replace("@3", "4.75_0.125_1.5".replace("_", separator));
        assertThat(inputs.morePoints(file(name, table)).points()).isDeepEqualTo(POINTS);
        assertWarned(warning);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            "","X","Y"~"1",1,0.5~"2",2,0.25~"3",3,0.75|2|
            x,y,r,g,b~0,0,255,3,9~0,1,17,80,200|5|
            0.5,1.5,2.5,0.25,7.5,3.5~1.5,0.5,3.5,2.25,6.5,1.5|6|
            0.5,1.5,2.5,0,1,0~1.5,0.5,3.5,1,0,0~2.5,0.5,3.5,0,0,1|6|may be colours
            X,Z~4,7~9,1~2,5|2|
            town,x,y~Ely,,~Rye,1.5,2.5|2|'Ely' has no numbers
            V1,V2~1,0.5~2,0.25~3,0.75~4,0.5|2|counts the rows
            5,9,7~0.5,1.5,2.5~1.5,0.5,3.5|3|header of numbers
            """)
    void keepsColumnsThatMayBeData(String text, int dimension, String warning) throws IOException {
        assertThat(inputs.morePoints(file("t.csv", text)).dimension()).isEqualTo(dimension);
        assertWarned(warning);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            0.0 0.5~1.0 0.25~2.0 0.75~3.0 0.5|column 1 counts up from 0
            5 2~a 0.5 1.5~b 2.5 3.5|counts 5 word vectors, but it holds 2
            2 2~a 0.5 1.5~b 2.5|line 3: 'b 2.5' is not a token and 2 numbers
            2 2~a 0.5 1.5~b 2.5 3.5 4.5|is not a token and 2 numbers
            town,x~Ely,about 0.25~Rye,1.5~Hull,2.5|'about 0.25' is not a number
            a 0.5 1.5~b 2.5 3.5~Total 3.0 5.0|row of totals
            1 2~a x\1\2?y\3\4?~|word2vec vectors in binary
            5~0.5 1.5 2.5~1.5 2.5 3.5|like a count of the points, but 2 rows follow
            WKT,height~"POINT (2.35 48.85)",35~"POINT (12.5 41.9)",21|geometry as WKT
            """)
    void refusesPoints(String text, String message) throws IOException {
        Path file = file("t.txt", text);
        assertThatThrownBy(() -> inputs.morePoints(file)).isInstanceOf(FileException.class)
                .hasMessageContaining(message);
    }

    @Test
    void keepsEveryTokenOfALongFileOfWordVectors() throws IOException {
        List<String> tokens = new ArrayList<>(IntStream.range(0, 1000).mapToObj(i -> "w" + i).toList());
        tokens.addAll(List.of("\"", "#", "007", "at name@domain.com", "\"", "nan", "total"));
        Path file = Files.write(folder.resolve("glove.txt"), tokens.stream().map(t -> t + " 0.25".repeat(25)).toList());
        assertThat(inputs.morePoints(file).dimension()).isEqualTo(25);
        assertThat(IntStream.range(0, tokens.size()).mapToObj(inputs.labels(file).get(0).texts()))
                .containsExactlyElementsOf(tokens);
        assertWarned(null);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            origin,80,49,16~86,0.5,2,3~92,4,5,6|0.5|86|80||
            plant,80,49,16~86,0.5,2,3~92,4,5,6|0.5|86|80||
            origin,80,49,16~86,1,2,3~92,4,5,6|1|86|80||
            origin,80,49,16~Ely,0.5,2,3~Rye,4,5,6|0.5|Ely|80||
            origin,1,2,3~86,0.5,2,3~92,4,5,6|0.5|86|1|1|
            from/to,Ely,Rye,Hull~86,1,2,3~92,4,5,6|1|86|Ely||
            plant,S1,S2,S3~86,1,2,3~92,4,5,6|1|86|S1||'plant' is read as the names of the rows
            ,80,49,16~86,0.5,2,3~92,4,5,6|0.5|86|80||
            ,16,49,80~86,1,2,3~92,4,5,6|1|86|16||confirm it with InputReader.withHeader(
            ,80,49,16~86,1,2,3~92,4,5,6|1|86|80|1|
            ,80.0,49.0,16.0~86.0,0.5,2,3~92.0,4,5,6|0.5|86.0|80.0||
            ,cost,cost,cost~destination,80,49,16~origin,,,~86,0.5,2,3~92,4,5,6|0.5|86|80||
            ,cost,cost,cost~destination,Ely,Rye,Hull~origin,,,~86,1,2,3~92,4,5,6|1|86|Ely||
            ,cost,cost,cost~destination,80,49,16~origin,,,~Ely,1,2,3~Rye,4,5,6|1|Ely|80||
            "1" "2" "3"~"1" 1 2 3~"2" 4 5 6|1|1|1||
            "80","49","16"~"86",1,2,3~"92",4,5,6|1|86|80||
            "","80","49","16"~"86",0.5,2,3~"92",4,5,6|0.5|86|80||
            "V1" "V2" "V3"~"86" 1 2 3~"92" 4 5 6|1|86|V1||
            1 2 3~1 0.5 2 3~2 4 5 6|0.5|1|1||confirm it with InputReader.withHeader(
            """)
    void readsAPivotTable(String text, double first, String row, String column, String labelColumn, String warning)
            throws IOException {
        if (labelColumn != null) {
            flags.with(Setting.LABEL_COLUMNS, labelColumn);
        }
        CostTensor cost = inputs.costs(file("t.csv", text));
        assertThat(cost.shape()).containsExactly(2, 3);
        double[] values = new double[6];
        cost.read(0, 6, values, 0);
        assertThat(values).containsExactly(first, 2, 3, 4, 5, 6);
        assertThat(inputs.labels(0).get(0).texts().apply(0)).isEqualTo(row);
        assertThat(inputs.labels(1).get(0).texts().apply(0)).isEqualTo(column);
        assertWarned(warning);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            80,49,16,7~0.5,1.5,2.5,0.5~3.5,4.5,5.5,0.5|header of numbers
            plant,80,49,16,7~Ely,0.5,1.5,2.5,0.5~Rye,3.5,4.5,5.5,0.5|header of numbers
            plant,Ely,Hull~86,0.5,1.5~92,3.5,4.5~7,2.5,0.5~9,0.5,0.5|'plant' holds whole numbers that look like ids
            origin,a,b,All~p,1,2,3~q,3,4,7~All,4,6,10|totals of a pivot table
            ,80,49,16~86,1,2,3~12,4,5,6|its first cell is empty
            about 7,80,49~86,1,2~12,4,5|'about 7' is not a number
            origin,,49,16~86,0.5,2,3~92,4,5,6|'origin' is not a number
            5,7~4,2,3~9,4,5|a number is missing
            """)
    void refusesAMatrixThatMayBeAPivotTable(String text, String message) throws IOException {
        Path file = file("t.csv", text);
        assertThatThrownBy(() -> inputs.costs(file)).isInstanceOf(FileException.class).hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            16,38,49,80~42,32,13,36~21,41,49,14|header of numbers
            1,4,2~0.5,1.5,2.5~3.5,4.5,5.5|header of numbers
            1,2.5,3~4,1,0.5~2,0.5,1~7,2,2|look like ids
            plant,80,49~D1,42,32~D2,21,41|header of numbers
            plant,Ely,Hull~3,42,32~17,21,41~22,24,11~40,42,40|'plant' holds whole numbers that look like ids
            """)
    void warnsOfIntegerCostsThatMayBeIds(String text, String warning) throws IOException {
        inputs.costs(file("t.csv", text));
        assertWarned(warning);
    }

    /** The first file is {@code lat,lon}. The second holds latitude 49 and longitude 2, under any cost. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            decimalLongitude,decimalLatitude~2,49|false
            decimallongitude,decimallatitude~2,49|false
            lng,lat~2,49|false
            Long.,Lat.~2,49|false
            stop_lon,stop_lat~2,49|false
            INTPTLONG,INTPTLAT~2,49|false
            Längengrad,Breitengrad~2,49|false
            Latitude (deg),Longitude (deg)~49,2|false
            X,Y~2,49|true
            POINT_X,POINT_Y~2,49|true
            """)
    void findsLatitudeAndLongitude(String text, boolean guessed) throws IOException {
        List<Path> files = List.of(file("a.csv", "lat,lon~42,12"), file("b.csv", text));
        for (boolean geographic : new boolean[] {true, false}) {
            warnings.clear();
            assertThat(inputs.points(files, geographic).get(1).points()[0]).containsExactly(49, 2);
            assertWarned(guessed ? "InputReader.withColumns(" + files.get(1) + "=" : null);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            49,2||the first coordinate is read as the latitude
            2,49|2,1|
            X,Y~2,49|Y,X|
            X,Y~2,49|X,Y|'Y' is read as the latitude
            X,Y~49,2|@=X,Y|'X' is read as the latitude
            lon,lat~2,49|@=lon,lat|
            altitude,lon,lat~35,2,49||without column 'altitude'
            """)
    void saysWhereItGuessesTheLatitude(String text, String columns, String warning) throws IOException {
        Path file = file("t.csv", text);
        flags.with(Setting.DELIMITER, "comma");
        if (columns != null) {
            flags.with(Setting.COLUMNS, columns.replace("@", file.toString()));
        }
        assertThat(inputs.points(List.of(file), true).get(0).points()[0]).containsExactly(49, 2);
        assertWarned(warning);
    }

    @Test
    void matchesTheOtherCoordinatesAroundLatitudeAndLongitude() throws IOException {
        List<Path> files =
                List.of(file("a.csv", "lat,lon,alt~1,2,3"), file("b.csv", "height,longitude,latitude~6,5,4"));
        assertThat(inputs.points(files, false).get(1).points()[0]).containsExactly(4, 5, 6);
        assertWarned(null);
    }

    @Test
    void warnsOfACommonNameInAnotherPlace() throws IOException {
        List<Path> files = List.of(file("a.csv", "age,income~1,2"), file("b.csv", "income,years~3,4"));
        assertThat(inputs.points(files, false).get(1).points()[0]).containsExactly(3, 4);
        assertWarned("matched by position");
    }

    private void assertWarned(String warning) {
        if (warning == null) {
            assertThat(warnings).isEmpty();
        } else {
            assertThat(warnings).singleElement().asString().contains(warning);
        }
    }

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text.replace('~', '\n'));
    }
}

package dev.greenkhorn.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.Measure;
import dev.greenkhorn.Message;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The AnnData file, from make_fixtures.py, has the cells p, q, r and s at 0, 1, 2 and 3. */
class SplitReadingTest {
    @TempDir
    Path folder;

    private final List<Message> warnings = new ArrayList<>();
    private final InputReader reader = InputReader.warningTo(warnings::add);

    @BeforeEach
    void copyCells() throws IOException {
        try (InputStream in = getClass().getResourceAsStream("/dev/greenkhorn/internal/formats/days.h5ad.gz")) {
            Files.copy(in, folder.resolve("days.h5ad"));
        }
    }

    private Path cells() {
        return folder.resolve("days.h5ad:obsm/X_pca");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {
        "day | [[s], [2]] [[q], [2.5]] [[p, r], [10, 10]]",
        "obs/number | [[q], [2]] [[s], [9]] [[p, r], [10, 10]]",
        "text | [[q], [2]] [[s], [9]] [[p, r], [10, 10]]",
        "stage | [[q], [early]] [[s], [mid]] [[p, r], [late, late]]",
    })
    void splitsCellsByAColumnOfObs(String column, String labels) {
        Input<List<Measure>> read = reader.withSplitBy(column).withWeightColumn("growth").measures(cells());
        assertThat(String.join(" ", IntStream.range(0, 3).mapToObj(k -> read.labels(k).toString()).toList()))
                .isEqualTo(labels);
        assertThat(read.value().get(2).points()).isDeepEqualTo(new double[][] {{0}, {2}});
        assertThat(read.value().get(2).weights()).containsExactly(1, 3);
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', value = {
        "gap | none | row 2 of 'obs/gap': the value is missing",
        "nullable | none | row 3 of 'obs/nullable': the value is missing",
        "week | none | its obs has no column 'week'; its columns are 'day'",
        "day | stage | 'late' is not a weight",
    })
    void refusesAColumnThatCannotServe(String column, String weight, String reason) {
        InputReader split = reader.withSplitBy(column);
        assertThatThrownBy(() -> (weight.equals("none") ? split : split.withWeightColumn(weight)).measures(cells()))
                .isInstanceOf(FileException.class).hasMessageContaining(reason);
    }

    @Test
    void splitsAnArrayByPositionAndNumbersItsRows() throws IOException {
        Path array = Files.writeString(folder.resolve("a.json"), "[[7, 1, 2], [3, 4, 5], [7, 6, 6]]");
        InputReader split = reader.withSplitBy("1").withWeightColumn("3");
        Input<List<Measure>> kept = split.keepingTotals().measures(array);
        assertThat(kept.value().get(1).points()).isDeepEqualTo(new double[][] {{1}, {6}});
        assertThat(kept.value().get(1).weights()).containsExactly(2, 6);
        assertThat(kept.labels(1)).containsExactly(List.of("0", "2"), List.of("7", "7"));
        assertThat(warnings).isEmpty();
        assertThat(split.measures(array).value().get(1).weights()).containsExactly(0.25, 0.75);
        assertThat(warnings).hasSize(1);
    }
}

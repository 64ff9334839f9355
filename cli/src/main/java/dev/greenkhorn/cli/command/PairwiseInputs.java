package dev.greenkhorn.cli.command;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.cli.report.FlagWording;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.input.Cloud;
import dev.greenkhorn.internal.formats.input.Histograms;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What {@code pairwise} compares: files, the clouds in them, or the rows of a table. A bad one is only noted. */
final class PairwiseInputs {
    /** A name for each row of the result. */
    final List<String> names = new ArrayList<>();
    /** The measures that could be read, by the index of their name. */
    final Map<Integer, Measure> measures = new TreeMap<>();
    final List<String> faults = new ArrayList<>();
    final @Nullable CostTensor cost;
    /** The names that are a table's labels, and do not start with the name of a file. */
    final Set<String> labels = new HashSet<>();

    PairwiseInputs(List<Path> files, DivergenceFlags flags, Inputs inputs, PrintWriter err) {
        Histograms histograms = flags.histograms(inputs, err);
        if (histograms == null) {
            cost = null;
            readClouds(files, flags, inputs);
            dropOddDimensions();
            return;
        }
        List<Path> given = flags.input.histogramFiles(files);
        cost = histograms.cost();
        if (given.size() == 1) {
            histograms.table(given.get(0)).forEach(row -> add(row.name(), row::measure));
            names.stream().filter(name -> !name.startsWith(given.get(0) + "[")).forEach(labels::add);
        } else {
            given.forEach(file -> add(file.toString(), () -> histograms.one(file)));
        }
    }

    private void readClouds(List<Path> files, DivergenceFlags flags, Inputs inputs) {
        flags.input.checkWeights(files);
        for (int f = 0; f < files.size(); f++) {
            if (measures.isEmpty()) {
                inputs.startClouds(files, flags.isGeographic());
            }
            String file = files.get(f).toString();
            try {
                for (Cloud cloud : inputs.clouds(files.get(f))) {
                    measures.put(names.size(), flags.input.weighted(inputs, cloud.measure(), files, f));
                    names.add(cloud.name());
                }
            } catch (FileException | InvalidProblemException e) {
                faults.add(e.message().in(FlagWording.PLAIN));
                names.add(file);
            }
        }
    }

    private void add(String name, Supplier<Measure> read) {
        try {
            measures.put(names.size(), read.get());
        } catch (FileException | InvalidProblemException e) {
            faults.add(e.message().in(FlagWording.PLAIN));
        }
        names.add(name);
    }

    /** A cloud whose dimension is not the most common one is left out. */
    private void dropOddDimensions() {
        Map<Integer, Long> counts = measures.values().stream()
                .collect(Collectors.groupingBy(Measure::dimension, LinkedHashMap::new, Collectors.counting()));
        int usual = counts.entrySet().stream().max(Map.Entry.comparingByValue()).map(Map.Entry::getKey).orElse(0);
        measures.forEach((place, measure) -> {
            if (measure.dimension() != usual) {
                faults.add(names.get(place) + ": its points have " + measure.dimension()
                        + " coordinates, but the other files' have " + usual);
            }
        });
        measures.values().removeIf(measure -> measure.dimension() != usual);
    }
}

package dev.greenkhorn.files;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Potentials;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.Wording;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.output.Extras;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import dev.greenkhorn.internal.formats.output.RunSummary;
import dev.greenkhorn.internal.formats.output.SolutionReport;
import dev.greenkhorn.internal.formats.output.StoredPotentials;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntFunction;

/** Writes a solution as the command line's {@code --out} does, and reads its potentials back. */
public final class SolutionFolder {
    private SolutionFolder() {}

    /**
     * Writes result.json, potentials.csv and plan.csv, and marginals.csv if the plan's marginals may differ from the
     * weights. No file is replaced until all are written.
     *
     * @param folder the folder, which is made if need be
     * @param problem the problem
     * @param solution its solution
     * @param planEntries how many of the plan's largest entries plan.csv lists; 0 leaves that file out
     * @return the names of the files that were written
     * @throws FileException if a file cannot be written
     */
    public static List<String> write(Path folder, Problem problem, Solution solution, int planEntries) {
        return write(folder, problem, solution, planEntries, marginal -> List.of());
    }

    /**
     * The same, with the points' labels at the end of each row.
     *
     * @param folder the folder, which is made if need be
     * @param problem the problem
     * @param solution its solution
     * @param planEntries how many of the plan's largest entries plan.csv lists; 0 leaves that file out
     * @param labelled the input that the problem was made from
     * @return the names of the files that were written
     * @throws FileException if a file cannot be written
     */
    public static List<String> write(Path folder, Problem problem, Solution solution, int planEntries,
            Input<?> labelled) {
        requireShape("input", labelled.shape(), solution);
        return write(folder, problem, solution, planEntries, labelled::labelColumns);
    }

    private static List<String> write(Path folder, Problem problem, Solution solution, int planEntries,
            IntFunction<List<Labels>> labels) {
        requireShape("problem", problem.marginals().stream().mapToInt(Measure::size).toArray(), solution);
        if (planEntries < 0) {
            throw new InvalidProblemException("the entries of plan.csv must be 0 or more, not " + planEntries);
        }
        try (OutputFolder files = OutputFolder.open(folder)) {
            SolutionReport report =
                    new SolutionReport(solution, RunSummary.of(solution, Wording.JAVA), false, Extras.ALL);
            report.stage(problem, planEntries == 0 ? OptionalInt.empty() : OptionalInt.of(planEntries), labels, files);
            files.stageResult(report::storedFields);
            return files.commit();
        }
    }

    /**
     * Reads stored potentials, such as for {@link dev.greenkhorn.Options#withWarmStart}.
     *
     * @param path an output folder, its potentials.csv or result.json, or a checkpoint
     * @return the potentials, with the η at which they were found
     * @throws FileException if they cannot be read
     */
    public static Potentials readPotentials(Path path) {
        return StoredPotentials.potentials(path, () -> {
            throw new FileException(path, "the potentials have no result.json beside them to give their eta");
        });
    }

    private static void requireShape(String owner, int[] shape, Solution solution) {
        if (solution.isMeasured() && !Arrays.equals(shape, solution.plan().shape())) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, "the " + owner + " has the shape "
                    + Arrays.toString(shape) + ", but the solution has " + Arrays.toString(solution.plan().shape()));
        }
    }
}

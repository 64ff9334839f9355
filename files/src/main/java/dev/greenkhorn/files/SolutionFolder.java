package dev.greenkhorn.files;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.GromovSolution;
import dev.greenkhorn.GromovState;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Potentials;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.Wording;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.output.Extras;
import dev.greenkhorn.internal.formats.output.GromovReport;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import dev.greenkhorn.internal.formats.output.PlanReport;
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
        return write(folder, problem, new SolutionReport(solution, RunSummary.of(solution, Wording.JAVA), false,
                Extras.ALL), planEntries, labels);
    }

    /**
     * Writes result.json, state.checkpoint and plan.csv for a Gromov-Wasserstein solution, and marginals.csv if it is
     * unbalanced. No file is replaced until all are written.
     *
     * @param folder the folder, which is made if need be
     * @param solution the solution
     * @param planEntries how many of the plan's largest entries plan.csv lists; 0 leaves that file out
     * @return the names of the files that were written
     * @throws FileException if a file cannot be written
     */
    public static List<String> write(Path folder, GromovSolution solution, int planEntries) {
        return write(folder, solution.problem().constraints(), new GromovReport(solution,
                RunSummary.of(solution, Wording.JAVA), Extras.ALL), planEntries, marginal -> List.of());
    }

    private static List<String> write(Path folder, Problem problem, PlanReport report, int planEntries,
            IntFunction<List<Labels>> labels) {
        if (planEntries < 0) {
            throw new InvalidProblemException("the entries of plan.csv must be 0 or more, not " + planEntries);
        }
        try (OutputFolder files = OutputFolder.open(folder)) {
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

    /**
     * Reads where a Gromov-Wasserstein solve stood, such as for {@link dev.greenkhorn.GromovProblem#withStart}.
     *
     * @param path an output folder or a checkpoint of such a solve
     * @return the state, with no steps counted
     * @throws FileException if it cannot be read
     */
    public static GromovState readGromovState(Path path) {
        return StoredPotentials.gromovState(path);
    }

    private static void requireShape(String owner, int[] shape, Solution solution) {
        if (solution.isMeasured() && !Arrays.equals(shape, solution.plan().shape())) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, "the " + owner + " has the shape "
                    + Arrays.toString(shape) + ", but the solution has " + Arrays.toString(solution.plan().shape()));
        }
    }
}

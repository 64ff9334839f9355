package dev.greenkhorn.cli.option;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The files and flags that make a problem: points, or a cost tensor with weights, and any factors. */
public final class ProblemFiles {
    @Parameters(paramLabel = "POINTS", description = "A file for each marginal: points as CSV, NPY or a mesh, an "
            + "image, a volume, or FILE:NAME in NPZ, HDF5 or MAT. A column named weight or mass holds the weights.")
    List<Path> points = new ArrayList<>();

    @Option(names = "--cost-file", paramLabel = "FILE", order = 1,
            description = "A cost matrix or tensor (CSV, NPY, NPZ), in place of points; inf forbids a pair. Or only "
                    + "the allowed pairs: SciPy's sparse NPZ, Matrix Market, or a table of source, target and cost.")
    @Nullable Path costFile;

    @Option(names = "--assignment", order = 17, description = "Match two sets of points one to one, at the least total "
            + "cost. The sets may differ in size. Each point weighs 1, and --eta is 0 unless it is given.")
    boolean assignment;

    @Mixin
    FactorFlags factorFlags = new FactorFlags();

    @Mixin
    InputFlags inputFlags = new InputFlags();

    @Mixin
    ProblemFlags problemFlags = new ProblemFlags();

    private final List<String> guesses = new ArrayList<>();

    /** What {@link #read} assumed that changes the numbers, as notes for the result. */
    public List<String> guesses() {
        return List.copyOf(guesses);
    }

    public Inputs inputs(PrintWriter err) {
        return inputFlags.inputs(problemFlags.keepsTotals(), problemFlags.costFlags, err);
    }

    public Problem read(Inputs inputs) {
        Problem problem = problemFlags.applyTo(withFactors(inputs));
        inputs.refuseUnusedGridOptions();
        return assignment ? problem.asAssignment() : problem;
    }

    private Problem withFactors(Inputs inputs) {
        if (costFile == null && points.isEmpty() && !factorFlags.factors.isEmpty()) {
            List<Measure> weights = inputs.weightsAlone(inputFlags.weights);
            return Problem.ofFactors(factorFlags.read(inputs), weights);
        }
        return bare(inputs).withFactors(factorFlags.read(inputs));
    }

    private Problem bare(Inputs inputs) {
        if (costFile != null) {
            if (!points.isEmpty()) {
                throw new InvalidProblemException("give points or --cost-file, not both; if " + points.get(0)
                        + " holds weights, put --weights before it");
            }
            return inputs.problem(costFile, inputFlags.weights);
        } else if (points.size() < (inputFlags.dividesFiles() ? 1 : 2)) {
            throw new InvalidProblemException(
                    "transport needs two or more point files, or --cost-file; see `greenkhorn solve --help`");
        }
        List<Measure> marginals = inputFlags.marginals(inputs, points, problemFlags.costFlags.isGeographic());
        Problem problem = InputFlags.explained(inputs, () -> Problem.of(marginals));
        if (inputs.hasSplits() && problemFlags.graph == null && marginals.size() > 2) {
            guesses.add("the marginals from --split-by form a chain, unless --graph says otherwise");
            return problem.withGraph(Graph.chain());
        }
        return problem;
    }
}

package dev.greenkhorn.internal.formats.output;

import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Factor;
import dev.greenkhorn.cost.PointCost;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * The SHA-256 of what makes a problem: not its file names, nor how it is solved. Checkpoints store it, so what goes
 * into it, and in which order, must never change.
 */
public final class Fingerprint {
    private static final int CHUNK = 1 << 12;

    private final MessageDigest digest;
    private final ByteBuffer bytes = ByteBuffer.allocate(CHUNK * Double.BYTES);

    private Fingerprint() {
        try {
            digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    /** In hexadecimal. It reads a cost tensor once. */
    public static String of(Problem problem) {
        Fingerprint print = new Fingerprint();
        print.addMarginals(problem);
        problem.tensor().ifPresent(print::addEntries);
        if (problem.hasGraphCost()) {
            print.addGraph(problem);
        }
        problem.partialMass().ifPresent(mass -> print.add(Double.NEGATIVE_INFINITY, mass));
        problem.factors().forEach(factor -> print.addFactor(factor, problem.sizes()));
        return print.finish();
    }

    /** A plan to start from counts, since it decides which optimum is found. The restarts do not. */
    public static String of(GromovProblem problem) {
        Fingerprint print = new Fingerprint();
        // An ordinary problem starts with its number of marginals.
        print.add(-1, problem.alpha(), problem.matrices().size(), problem.across().isPresent() ? 1 : 0);
        print.addMarginals(problem.constraints());
        problem.matrices().forEach(print::addEntries);
        problem.pointCosts().forEach(print::addPointCost);
        problem.across().ifPresent(across -> print.add(of(across).chars().asDoubleStream().toArray()));
        problem.startPlan().ifPresent(print::addEntries);
        return print.finish();
    }

    private String finish() {
        digest.update(bytes.flip());
        return HexFormat.of().formatHex(digest.digest());
    }

    private void addMarginals(Problem problem) {
        int m = problem.marginals().size();
        add(m, eta(problem), problem.isNormalized() ? 1 : 0, problem.tensor().isPresent() ? 1 : 0);
        for (int k = 0; k < m; k++) {
            Measure measure = problem.marginals().get(k);
            add(measure.size(), measure.dimension(), measure.isUniform() ? 1 : 0, problem.penalty(k));
            add(measure.weights());
            Arrays.stream(measure.points()).forEach(this::add);
        }
    }

    /** Stored fingerprints have 0 for the default η, so η = 0 is written as −1. */
    private static double eta(Problem problem) {
        return problem.eta().orElse(1) == 0 ? -1 : problem.eta().orElse(0);
    }

    private void addFactor(Factor factor, int[] sizes) {
        // No other part has a NaN.
        add(Double.NaN, factor.marginals().length, factor.weight());
        add(Arrays.stream(factor.marginals()).asDoubleStream().toArray());
        factor.table(sizes).ifPresent(this::addEntries);
        factor.pointCost().ifPresent(this::addPointCost);
    }

    private void addPointCost(PointCost cost) {
        add(cost.metric().name().chars().asDoubleStream().toArray());
        if (!cost.equals(PointCost.of(cost.metric()))) {
            add(cost.order(), cost.power());
        }
    }

    private void addEntries(CostTensor tensor) {
        if (tensor.isSparse()) {
            // No dense cost starts with −∞.
            add(Double.NEGATIVE_INFINITY);
            tensor.forEachStored(this::add);
            return;
        }
        double[] chunk = new double[CHUNK];
        for (long from = 0; from < tensor.entries(); from += CHUNK) {
            int count = (int) Math.min(CHUNK, tensor.entries() - from);
            tensor.read(from, count, chunk, 0);
            add(count == CHUNK ? chunk : Arrays.copyOf(chunk, count));
        }
    }

    /** A graph is hashed by its edge weights, so two ways of writing the same graph agree. */
    private void addGraph(Problem problem) {
        addPointCost(problem.pointCost());
        int m = problem.marginals().size();
        double[][] weights = new double[m][m];
        problem.graph().edges(m).forEach(
                edge -> weights[Math.min(edge.from(), edge.to())][Math.max(edge.from(), edge.to())] += edge.weight());
        Arrays.stream(weights).forEach(this::add);
    }

    private void add(double... values) {
        for (double value : values) {
            if (!bytes.hasRemaining()) {
                digest.update(bytes.flip());
                bytes.clear();
            }
            bytes.putDouble(value + 0.0);
        }
    }
}

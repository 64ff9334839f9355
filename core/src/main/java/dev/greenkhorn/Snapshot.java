package dev.greenkhorn;

import dev.greenkhorn.cost.PointCost;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.plan.SparseEntries;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.exact.ExactOutcome;
import dev.greenkhorn.internal.solver.result.Bounds;
import dev.greenkhorn.internal.solver.result.EntropicFigures;
import dev.greenkhorn.internal.solver.result.ExactFigures;
import dev.greenkhorn.internal.solver.result.Figures;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Turns a solution into bytes and back, with its problem, so that another process can query it without solving again.
 * The restored solution has the same figures and plan, and answers on the CPU. It has no notes, decisions or traffic.
 */
public final class Snapshot {
    private static final String FORMAT = "greenkhorn snapshot 1";
    private static final String PLAN_FORMAT = "greenkhorn gromov plan 1";
    /** A snapshot holds only strings, and arrays of numbers. */
    private static final ObjectInputFilter PLAIN_VALUES = ObjectInputFilter.Config.createFilter("java.lang.String;!*");

    private Snapshot() {}

    /**
     * Saves a solution. A cost function is saved as its table.
     *
     * @param solution the solution, converged or not
     * @return the bytes
     * @throws InvalidProblemException if the problem's tables take more than about 2 GB
     * @throws UncheckedIOException if a name is too long to write
     */
    public static byte[] save(Solution solution) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeUTF(FORMAT);
            write(solution, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /**
     * Restores a solution. It prepares the problem again, and takes no step.
     *
     * @param bytes what {@link #save(Solution)} gave
     * @return the solution
     * @throws InvalidProblemException if the bytes are not a snapshot of this format
     */
    public static Solution restore(byte[] bytes) {
        try (ObjectInputStream in = open(bytes, FORMAT)) {
            return read(in);
        } catch (IOException | ClassNotFoundException | ClassCastException e) {
            throw new InvalidProblemException("this is not a whole snapshot of a solution: " + e);
        }
    }

    /**
     * Saves the plan of a Gromov-Wasserstein solve, with the points that its maps lead to. The figures are not saved.
     *
     * @param solution the solution, converged or not
     * @return the bytes, for {@link #restorePlan}
     * @throws IllegalStateException if the solve is not {@link GromovSolution#isMeasured() measured}
     * @throws InvalidProblemException if the cost of the last step takes more than about 2 GB
     * @throws UncheckedIOException if a name is too long to write
     */
    public static byte[] save(GromovSolution solution) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeUTF(PLAN_FORMAT);
            SnapshotProblems.writeMeasures(solution.problem().marginals(), out);
            for (int k = 0; k < 2; k++) {
                SnapshotProblems.writePointCost(solution.problem().pointCosts().get(k), out);
            }
            write(solution.lastSolve(), out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /**
     * Restores the plan of a Gromov-Wasserstein solve. It takes no step.
     *
     * @param bytes what {@link #save(GromovSolution)} gave
     * @return the plan
     * @throws InvalidProblemException if the bytes are not such a snapshot
     */
    public static Plan restorePlan(byte[] bytes) {
        try (ObjectInputStream in = open(bytes, PLAN_FORMAT)) {
            Problem spaces = GromovProblem.between(SnapshotProblems.readMeasures(in));
            List<PointCost> costs = List.of(SnapshotProblems.readPointCost(in), SnapshotProblems.readPointCost(in));
            return read(in).plan().between(spaces, costs);
        } catch (IOException | ClassNotFoundException | ClassCastException e) {
            throw new InvalidProblemException("this is not a whole snapshot of a Gromov-Wasserstein plan: " + e);
        }
    }

    /**
     * Puts a divergence together again.
     *
     * @param solutions its {@link Divergence#solutions()}, each restored
     * @return the divergence
     * @throws InvalidProblemException if there are not three
     */
    public static Divergence divergence(List<Solution> solutions) {
        if (solutions.size() != 3) {
            throw new InvalidProblemException("a divergence has three solutions, not " + solutions.size());
        }
        return new Divergence(solutions.get(0), List.copyOf(solutions.subList(1, 3)),
                solutions.get(0).problem().labels());
    }

    private static ObjectInputStream open(byte[] bytes, String format) throws IOException {
        ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes));
        in.setObjectInputFilter(PLAIN_VALUES);
        if (!format.equals(in.readUTF())) {
            throw new IOException("it has another format");
        }
        return in;
    }

    private static void write(Solution solution, ObjectOutputStream out) throws IOException {
        Figures figures = solution.figures();
        SnapshotProblems.write(figures.prepared().problem().withEta(figures.prepared().eta()), out);
        writeOptions(solution.options(), out);
        writeOutcome(figures.prepared(), figures.outcome(), out);
        if (figures.bounds().isPresent()) {
            Bounds bounds = figures.bounds().get();
            List<Plan.Entry> entries = solution.plan().top(Integer.MAX_VALUE);
            out.writeObject(Plan.Entry.indices(entries));
            out.writeObject(Plan.Entry.masses(entries));
            out.writeDouble(bounds.lower());
            out.writeDouble(bounds.upper());
        }
    }

    private static Solution read(ObjectInputStream in) throws IOException, ClassNotFoundException {
        Problem problem = SnapshotProblems.read(in);
        Run run = new Run(readOptions(in), Engines.installed());
        PreparedProblem prepared = Greenkhorn.prepare(problem, run);
        Outcome outcome = readOutcome(prepared, in);
        Figures figures = prepared.eta() > 0 ? new EntropicFigures(prepared, outcome) : new ExactFigures(prepared,
                new ExactOutcome(outcome, readEntries(prepared, in), in.readDouble(), in.readDouble()),
                ExactSolves.route(prepared, run.options(), run.engines()));
        return new Solution(figures, run, run.controls(Greenkhorn.batch(prepared, run.options()), prepared),
                List.of(), Optional.empty(), Optional.empty());
    }

    /** The options that decide how the problem is prepared and queried. */
    private static void writeOptions(Options options, ObjectOutputStream out) throws IOException {
        out.writeUTF(options.method().name());
        out.writeDouble(options.tolerance());
        out.writeUTF(options.batch().toString());
        // A device may have taken a problem that the CPU would refuse to start.
        out.writeBoolean(options.allowsLarge() || !List.of(Device.AUTO, Device.CPU).contains(options.device()));
    }

    private static Options readOptions(ObjectInputStream in) throws IOException {
        Options options = Options.defaults().withDevice(Device.CPU).withMethod(Method.valueOf(in.readUTF()))
                .withTolerance(in.readDouble()).withBatch(Batch.parse(in.readUTF()));
        return in.readBoolean() ? options.allowingLarge() : options;
    }

    /** The potentials are kept apart from their offsets, since beside an outlier's the sum would lose their digits. */
    private static void writeOutcome(PreparedProblem prepared, Outcome outcome, ObjectOutputStream out)
            throws IOException {
        for (double[][] values : List.of(outcome.potentials(), outcome.logRatios(), prepared.geometry().offsets())) {
            double[][] byPoint = Tuples.zeros(prepared.fullCost().shape());
            for (int k = 0; k < values.length; k++) {
                for (int j = 0; j < values[k].length; j++) {
                    byPoint[k][prepared.support()[k][j]] = values[k][j];
                }
            }
            out.writeObject(byPoint);
        }
        out.writeDouble(outcome.cost());
        out.writeUTF(outcome.stop().name());
        out.writeDouble(outcome.error());
        out.writeLong(outcome.iterations());
        out.writeDouble(outcome.passes());
        out.writeUTF(outcome.engine());
        out.writeDouble(outcome.etaReached());
    }

    private static Outcome readOutcome(PreparedProblem prepared, ObjectInputStream in)
            throws IOException, ClassNotFoundException {
        double[][] potentials = readOnSupport(prepared, in);
        double[][] logRatios = readOnSupport(prepared, in);
        double[][] offsets = readOnSupport(prepared, in);
        double cost = in.readDouble();
        for (int k = 0; k < offsets.length; k++) {
            for (int j = 0; j < offsets[k].length; j++) {
                double shift = offsets[k][j] - prepared.geometry().offsets()[k][j];
                if (shift != 0) {
                    potentials[k][j] += prepared.eta() == 0 ? shift : shift / prepared.eta();
                    cost += shift * Math.exp(prepared.instance().logWeights(k)[j] + logRatios[k][j]);
                }
            }
        }
        return new Outcome(Stop.valueOf(in.readUTF()), in.readDouble(), cost, in.readLong(), in.readDouble(),
                potentials, logRatios, in.readUTF(), in.readDouble());
    }

    private static double[][] readOnSupport(PreparedProblem prepared, ObjectInputStream in)
            throws IOException, ClassNotFoundException {
        double[][] byPoint = (double[][]) in.readObject();
        return IntStream.range(0, byPoint.length)
                .mapToObj(k -> Arrays.stream(prepared.support()[k]).mapToDouble(j -> byPoint[k][j]).toArray())
                .toArray(double[][]::new);
    }

    private static SparseEntries readEntries(PreparedProblem prepared, ObjectInputStream in)
            throws IOException, ClassNotFoundException {
        int[][] tuples = (int[][]) in.readObject();
        int[][] places = prepared.places();
        return new SparseEntries(IntStream.range(0, places.length)
                .mapToObj(k -> Arrays.stream(tuples).mapToInt(tuple -> places[k][tuple[k]]).toArray())
                .toArray(int[][]::new), (double[]) in.readObject());
    }
}

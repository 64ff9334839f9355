package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.files.CheckpointFile;
import dev.greenkhorn.files.SolutionFolder;
import dev.greenkhorn.internal.geometry.Tuples;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Stops each method on each kind of problem at a random step. The plan is then summed literally from its potentials.
 * The properties {@code stop.seed} and {@code stop.problems} choose other seeds.
 */
class StopSweepTest {
    private static final long FIRST_SEED = Long.getLong("stop.seed", 1_000_000);
    private static final int PROBLEMS = Integer.getInteger("stop.problems", 4);
    private static final Options ON_CPU = Options.defaults().withDevice(Device.CPU).withThreads(1);

    enum Kind { BALANCED, THREE, UNBALANCED, ONE_SOFT, PARTIAL, FREE, TREE }

    @TempDir
    Path folder;

    private static long[] seeds() {
        return LongStream.range(FIRST_SEED, FIRST_SEED + PROBLEMS).toArray();
    }

    private static Problem problem(Kind kind, long seed) {
        return switch (kind) {
            case BALANCED -> Problems.clouds(seed, 2, 40, 50).normalized();
            case THREE -> Problems.clouds(seed, 2, 9, 10, 8).normalized();
            case UNBALANCED -> Problems.clouds(seed, 2, 40, 30).withUnbalanced(1);
            case ONE_SOFT -> Problems.clouds(seed, 2, 40, 30).withUnbalanced(1, Double.POSITIVE_INFINITY);
            case PARTIAL -> Problems.clouds(seed, 2, 40, 30).normalized().withPartial(0.7);
            case FREE -> Problems.clouds(seed, 2, 12, 10, 11).normalized().withGraph(Graph.star()).withFree(0);
            case TREE -> Problems.clouds(seed, 2, 12, 10, 11, 9).normalized().withGraph(Graph.chain());
        };
    }

    /** Options that stop after so many steps, by cancelling or by counting. */
    private static Options stopping(Options options, long steps, boolean cancels) {
        AtomicLong taken = new AtomicLong();
        return cancels ? options.withListener(progress -> taken.set(progress.iterations()))
                .withCancellation(() -> taken.get() >= steps) : options.withMaxIterations(steps);
    }

    @ParameterizedTest
    @EnumSource
    void theDefaultMethodGivesARealPlanAndResumes(Kind kind) {
        long neverStopped = 0;
        long stoppedAndResumed = 0;
        for (long seed : seeds()) {
            Problem problem = problem(kind, seed).withEta(1e-4);
            Solution whole = Greenkhorn.solve(problem, ON_CPU);
            long steps = 1 + new Random(31 * seed + kind.ordinal()).nextLong(whole.iterations() - 1);
            Solution stopped = Greenkhorn.solve(problem, stopping(ON_CPU, steps, seed % 2 == 0));
            assertRealPlan(problem, stopped);
            assertRealPlan(problem, Greenkhorn.solve(problem, ON_CPU.withMaxIterations(0)));
            Path file = folder.resolve("checkpoint" + seed);
            CheckpointFile.open(file, problem).save(stopped);
            SolutionFolder.write(folder, problem, stopped, 0);
            Potentials written = SolutionFolder.readPotentials(folder);
            assertThat(written.eta()).isEqualTo(1e-4);
            assertThat(written.etaReached()).isEqualTo(stopped.etaReached());
            for (Options resuming : List.of(ON_CPU.withWarmStart(written, stopped.iterations()),
                    CheckpointFile.open(file, problem).resuming(ON_CPU, Duration.ofDays(1), warning -> {}))) {
                Solution resumed = Greenkhorn.solve(problem, resuming);
                assertSameOptimum(resumed, whole);
                neverStopped += whole.iterations();
                stoppedAndResumed += resumed.iterations();
            }
        }
        System.out.println(kind + ": " + stoppedAndResumed + " steps with a stop, " + neverStopped + " without");
        assertThat((double) stoppedAndResumed).isLessThan(1.3 * neverStopped);
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "PARTIAL")
    void projectionsThatAreCancelledGiveARealPlanAndResume(Kind kind) {
        for (long seed : seeds()) {
            Problem problem = problem(kind, seed).withEta(0.05);
            Solution whole = Greenkhorn.solve(problem, ON_CPU);
            for (Method method : List.of(Method.GREEDY, Method.CYCLIC)) {
                Options options = ON_CPU.withMethod(method)
                        .withBatch(kind == Kind.BALANCED || kind == Kind.THREE ? Batch.of(3) : Batch.auto());
                Solution stopped = Greenkhorn.solve(problem, stopping(options, 1 + new Random(seed).nextInt(15), true));
                assertRealPlan(problem, stopped);
                assertThat(stopped.etaReached()).isEqualTo(0.05);
                assertSameOptimum(Greenkhorn.solve(problem, options.withWarmStart(stopped.potentials())), whole);
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void aDivergenceIsMadeOfRealPlans(Method method) {
        for (long seed : seeds()) {
            Problem problem = problem(Kind.BALANCED, seed).withEta(1e-4);
            Divergence stopped = Greenkhorn.divergence(problem, ON_CPU.withMethod(method).withBatch(
                    method == Method.AUTO ? Batch.auto() : Batch.percent(100)).withMaxIterations(1 + seed % 9));
            assertRealPlan(problem, stopped.solutions().get(0));
            stopped.solutions().forEach(solution -> assertThat(solution.mass())
                    .isCloseTo(1, within(solution.converged() ? ON_CPU.tolerance() : 1e-9)));
            assertThat(stopped.value()).isFinite();
            assertThat(stopped.etaReached() > 1e-4).isEqualTo(method == Method.AUTO);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aBarycenterKeepsItsMass(BarycenterProblem.Kind kind) {
        for (long seed : seeds()) {
            BarycenterProblem problem = BarycenterProblem.of(Problems.measures(seed, 2, 20, 25, 15)).normalized()
                    .withSupport(Measure.uniform(Problems.points(new Random(-seed), 30,
                            2))).withKind(kind).withEta(1e-4);
            for (Method method : List.of(Method.AUTO, Method.CYCLIC)) {
                Barycenter stopped = Greenkhorn.barycenter(problem,
                        stopping(ON_CPU.withMethod(method), 1 + new Random(seed).nextInt(15), seed % 2 == 0));
                assertThat(Arrays.stream(stopped.weights()).sum()).isCloseTo(1, within(1e-9));
                assertThat(stopped.transportCost()).isBetween(0.0, 2.0);
                assertThat(stopped.marginalError()).isFinite();
                assertThat(stopped.etaReached() > 1e-4).isEqualTo(method == Method.AUTO);
            }
        }
    }

    private static void assertSameOptimum(Solution resumed, Solution whole) {
        assertThat(resumed.converged()).isTrue();
        assertThat(resumed.etaReached()).isEqualTo(resumed.eta());
        assertThat(resumed.transportCost()).isCloseTo(whole.transportCost(), within(2e-5 * whole.mass()));
    }

    private static void assertRealPlan(Problem problem, Solution solution) {
        int[] shape = solution.plan().shape();
        double eta = solution.eta();
        double[][] v = IntStream.range(0, shape.length).mapToObj(solution.potentials()::get).toArray(double[][]::new);
        double[][][] points = problem.marginals().stream().map(Measure::points).toArray(double[][][]::new);
        double[][] weights = problem.marginals().stream().map(Measure::weights).map(given -> {
            double total = problem.isNormalized() ? Arrays.stream(given).sum() : 1;
            return Arrays.stream(given).map(weight -> weight / total).toArray();
        }).toArray(double[][]::new);
        List<Graph.Edge> edges = problem.graph().edges(shape.length);
        double[][] marginals = Tuples.zeros(shape);
        double cost = 0;
        double entropy = 0;
        int[] at = new int[shape.length];
        do {
            double own = 0;
            for (Graph.Edge edge : edges) {
                double[] x = points[edge.from()][at[edge.from()]];
                double[] y = points[edge.to()][at[edge.to()]];
                own += edge.weight() * (Math.pow(x[0] - y[0], 2) + Math.pow(x[1] - y[1], 2));
            }
            double logMass = -own / eta;
            for (int k = 0; k < shape.length; k++) {
                logMass += v[k][at[k]] + Math.log(weights[k][at[k]]);
            }
            double mass = Math.exp(logMass);
            cost += mass * own;
            entropy += mass * (logMass - 1);
            for (int k = 0; k < shape.length; k++) {
                marginals[k][at[k]] += mass;
            }
        } while (Tuples.next(at, shape));

        double mass = Arrays.stream(marginals[0]).sum();
        double least = Double.POSITIVE_INFINITY;
        double worst = 0;
        double penalties = 0;
        for (int k = 0; k < shape.length; k++) {
            assertThat(solution.marginal(k)).containsExactly(marginals[k], within(1e-9 * mass));
            double rho = problem.penalty(k);
            double error = 0;
            double total = 0;
            for (int j = 0; j < shape[k] && rho > 0; j++) {
                double r = marginals[k][j];
                double target = weights[k][j] * Math.exp(-eta * v[k][j] / rho);
                error += Math.abs(r - target);
                total += target;
                penalties += Double.isInfinite(rho) ? 0
                        : rho * ((r == 0 ? 0 : r * (Math.log(r) - Math.log(weights[k][j]))) - r + weights[k][j]);
            }
            least = rho > 0 ? Math.min(least, error / total) : least;
            worst = rho > 0 ? Math.max(worst, error / total) : worst;
        }
        assertThat(solution.mass()).isCloseTo(mass, within(1e-9 * mass));
        assertThat(solution.transportCost()).isCloseTo(cost, within(1e-9 * mass));
        assertThat(solution.objective()).isCloseTo(cost + eta * entropy + penalties, within(1e-8 * (1 + mass)));
        if (problem.partialMass().isPresent()) {
            assertThat(mass).isCloseTo(problem.partialMass().getAsDouble(), within(1e-9));
        } else {
            assertThat(least).as("the error of the marginal that holds").isLessThan(1e-9);
            assertThat(solution.marginalError()).isCloseTo(worst, within(1e-8 * (1 + worst)));
        }
    }
}

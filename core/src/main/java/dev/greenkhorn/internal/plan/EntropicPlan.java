package dev.greenkhorn.internal.plan;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** The plan exp(−C/η + ⊕v) ⊙ ⊗a, whose entries are computed when they are asked for. */
public final class EntropicPlan implements PlanReader {
    private final PreparedProblem prepared;
    private final QueryWork work;
    private final Instance instance;
    private final double[][] potentials;
    private final double[][] logRatios;
    private final double[][] logScales;
    private final Conditionals slices;
    private final Optional<Function<Instance, Engine>> device;

    /** Takes the potentials and log(r/a) in an engine's indices and units, and what opens the device that solved. */
    public EntropicPlan(PreparedProblem prepared, QueryWork work, double[][] potentials, double[][] logRatios,
            Optional<Function<Instance, Engine>> device) {
        this.device = device;
        this.prepared = prepared;
        this.work = work;
        this.instance = work.instance();
        this.potentials = potentials;
        this.logRatios = logRatios;
        logScales = Tuples.copy(potentials);
        for (int k = 0; k < logScales.length; k++) {
            for (int j = 0; j < logScales[k].length; j++) {
                logScales[k][j] += instance.logWeights(k)[j];
            }
        }
        slices = new Conditionals(instance, potentials, prepared.eta(), device);
    }

    @Override
    public double at(int[] inner) {
        double exponent = 0;
        for (int k = 0; k < inner.length; k++) {
            exponent += logScales[k][inner[k]];
        }
        return Math.exp(exponent - instance.cost().at(inner) / prepared.eta());
    }

    @Override
    public double total() {
        return IntStream.range(0, logRatios[0].length).mapToDouble(i -> mass(0, i)).sum();
    }

    @Override
    public List<PlanEntry> top(int count) {
        work.requireScan("Plan.top");
        return peaks().top(count).stream()
                .map(peak -> new PlanEntry(Arrays.stream(outer(peak.index())).boxed().toList(),
                        Math.exp(peak.value())))
                .filter(entry -> entry.mass() > 0).toList();
    }

    @Override
    public void fill(double[] plan) {
        int[] shape = shape();
        int[][] support = prepared.support();
        int last = shape.length - 1;
        peaks().scan((index, line, logMasses) -> {
            int row = 0;
            for (int k = 0; k < last; k++) {
                row = (row + support[k][index[k]]) * shape[k + 1];
            }
            for (int e = 0; e < line.size(); e++) {
                plan[row + support[last][line.point(e)]] = Math.exp(logMasses[e]);
            }
        });
    }

    @Override
    public double[][] coupling(int k, int l) {
        work.requirePairScan("Plan.coupling", k, l);
        double[][] coupling = new double[shape()[k]][shape()[l]];
        slices.visit(k, l, (i, shares) -> {
            double mass = mass(k, i);
            IntUnaryOperator points = Conditionals.points(instance.cost(), k, i);
            for (int e = 0; e < shares.length; e++) {
                coupling[prepared.support()[k][i]][prepared.support()[l][points.applyAsInt(e)]] =
                        shares[e] > 0 ? mass * shares[e] : 0;
            }
        });
        return coupling;
    }

    @Override
    public double[] apply(int k, int l, double[] vector) {
        double[] product = new double[shape()[k]];
        double[][] means = slices.means(instance.cost(), k, l,
                new double[][] {Arrays.stream(prepared.support()[l]).mapToDouble(j -> vector[j]).toArray()});
        for (int i = 0; i < means.length; i++) {
            product[prepared.support()[k][i]] = means[i].length == 0 || means[i][0] == 0 ? 0 : mass(k, i) * means[i][0];
        }
        return product;
    }

    @Override
    public int[] bestPartners(int k, int l) {
        work.requirePairScan("Plan.bestPartners", k, l);
        int[] partners = new int[shape()[k]];
        Arrays.fill(partners, -1);
        int[] support = prepared.support()[l];
        slices.visit(k, l, (i, shares) -> {
            IntUnaryOperator points = Conditionals.points(instance.cost(), k, i);
            int best = -1;
            double most = 0;
            for (int e = 0; e < shares.length; e++) {
                if (shares[e] > most || (shares[e] == most && support[points.applyAsInt(e)] < best)) {
                    best = support[points.applyAsInt(e)];
                    most = shares[e];
                }
            }
            partners[prepared.support()[k][i]] = best;
        });
        return partners;
    }

    @Override
    public double[][] map(int k, int l) {
        BarycentricMaps maps = new BarycentricMaps(prepared, work, potentials, device);
        return prepared.problem().tensor().isEmpty() ? maps.of(k, l, prepared.problem().marginals().get(k).points())
                : maps.ofOwnPoints(k, l);
    }

    @Override
    public double[][] map(int k, int l, double[][] points) {
        return new BarycentricMaps(prepared, work, potentials, device).of(k, l, points);
    }

    @Override
    public int[][] sample(int count, long seed) {
        return Arrays.stream(slices.sample(count, seed)).map(this::outer).toArray(int[][]::new);
    }

    @Override
    public double[][] pointGradient(int k) {
        return new Gradients(prepared, work, potentials, logRatios).points(k, slices);
    }

    private int[] shape() {
        return prepared.fullCost().shape();
    }

    private TopEntries peaks() {
        return new TopEntries(instance.cost(), logScales, prepared.eta());
    }

    private double mass(int k, int i) {
        return Math.exp(instance.logWeights(k)[i] + logRatios[k][i]);
    }

    /** The user's indices of an engine's tuple. */
    private int[] outer(int[] tuple) {
        return IntStream.range(0, tuple.length).map(k -> prepared.support()[k][tuple[k]]).toArray();
    }
}

package dev.greenkhorn.internal.plan;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.symmetric.SymmetricPlan;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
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
    private final QueryEngines engines;
    private final Optional<SymmetricPlan> symmetric;

    /** Takes the potentials and log(r/a) in an engine's indices and units. */
    public EntropicPlan(PreparedProblem prepared, QueryWork work, double[][] potentials, double[][] logRatios,
            QueryEngines engines) {
        this.engines = engines;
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
        double mass = total();
        symmetric = work.symmetric(potentials).filter(cost -> mass >= Double.MIN_NORMAL && Double.isFinite(mass))
                .map(cost -> new SymmetricPlan(cost, logScales[0], prepared.eta(), engines.threads())
                        .dividedBy(Math.log(mass)));
        slices = new Conditionals(instance, potentials, prepared.eta(), engines, symmetric);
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
        return symmetric.map(plan -> plan.top(count).stream().map(tuple -> entry(tuple, at(tuple)))
                        .sorted(Comparator.comparingDouble(PlanEntry::mass).reversed()))
                .orElseGet(() -> peaks().top(count).stream().map(peak -> entry(peak.index(), Math.exp(peak.value()))))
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
    public double[][] apply(int k, int l, double[][] matrix) {
        double[][] means = slices.means(instance.cost(), k, l, BarycentricMaps.byColumn(matrix, prepared.support()[l]));
        double[][] product = new double[shape()[k]][matrix[0].length];
        for (int i = 0; i < means.length; i++) {
            double mass = mass(k, i);
            for (int f = 0; f < means[i].length; f++) {
                product[prepared.support()[k][i]][f] = means[i][f] == 0 ? 0 : mass * means[i][f];
            }
        }
        return product;
    }

    @Override
    public int[] bestPartners(int k, int l) {
        work.requirePairScan("Plan.bestPartners", k, l);
        int[] best = slices.likeliest(k, l, Arrays.stream(prepared.places()[l]).filter(place -> place >= 0).toArray());
        return Arrays.stream(prepared.places()[k])
                .map(i -> i < 0 || best[i] < 0 ? -1 : prepared.support()[l][best[i]]).toArray();
    }

    @Override
    public double[][] mapOnto(int k, int l, double[][] targets) {
        BarycentricMaps maps = new BarycentricMaps(prepared, work, potentials, engines);
        return prepared.problem().hasGraphCost() && prepared.problem().factors().isEmpty()
                ? maps.of(k, l, prepared.problem().marginals().get(k).points(), targets)
                : maps.ofOwnPoints(k, l, targets);
    }

    @Override
    public double[][] map(int k, int l, double[][] points) {
        return new BarycentricMaps(prepared, work, potentials, engines)
                .of(k, l, points, prepared.problem().marginals().get(l).points());
    }

    @Override
    public int[][] sample(int count, long seed) {
        return Arrays.stream(slices.sample(count, seed)).map(this::outer).toArray(int[][]::new);
    }

    @Override
    public double[][] pointGradient(int k) {
        return new Gradients(prepared, work, potentials, logRatios, engines.threads()).points(k, slices);
    }

    private PlanEntry entry(int[] tuple, double mass) {
        return new PlanEntry(Arrays.stream(outer(tuple)).boxed().toList(), mass);
    }

    private int[] shape() {
        return prepared.fullCost().shape();
    }

    private TopEntries peaks() {
        return new TopEntries(instance.cost(), logScales, prepared.eta(), engines::scan);
    }

    private double mass(int k, int i) {
        return Math.exp(instance.logWeights(k)[i] + logRatios[k][i]);
    }

    /** The user's indices of an engine's tuple. */
    private int[] outer(int[] tuple) {
        return IntStream.range(0, tuple.length).map(k -> prepared.support()[k][tuple[k]]).toArray();
    }
}

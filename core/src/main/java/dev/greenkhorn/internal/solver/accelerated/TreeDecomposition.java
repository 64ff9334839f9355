package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.graph.Messages;
import dev.greenkhorn.internal.geometry.CostTree;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.solver.InfeasibleException;
import dev.greenkhorn.internal.solver.SolveState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Splits a tree at its fixed inner marginals. Given such a marginal's point its sides are independent, so each piece
 * is a problem of its own, and a marginal's potential is the sum of those that its pieces give it.
 */
public final class TreeDecomposition {
    private final SolveState run;
    private final Function<Instance, Engine> opener;
    /** The marginals of each piece. The first is the one nearest the root. */
    private final List<int[]> pieces;
    private final CostTree tree;
    private final List<Iterate> iterates = new ArrayList<>();

    private TreeDecomposition(SolveState run, Function<Instance, Engine> opener, CostTree tree) {
        this.run = run;
        this.opener = opener;
        this.tree = tree;
        pieces = split(run.instance(), tree);
    }

    /** The pieces, if there are several. */
    public static Optional<TreeDecomposition> of(SolveState run, Function<Instance, Engine> opener) {
        return CostTree.ifWorthwhile(run.instance().cost()).filter(skeleton -> skeleton.held() < 0)
                .map(tree -> new TreeDecomposition(run, opener, tree)).filter(found -> found.pieces.size() > 1);
    }

    private static List<int[]> split(Instance instance, CostTree tree) {
        List<List<Integer>> pieces = new ArrayList<>();
        int[] pieceOf = new int[instance.marginals()];
        for (int at = 1; at < tree.order().length; at++) {
            int k = tree.order()[at];
            int parent = tree.parents()[k];
            pieceOf[k] = at == 1 || instance.isFixed(parent) ? pieces.size() : pieceOf[parent];
            if (pieceOf[k] == pieces.size()) {
                pieces.add(new ArrayList<>(List.of(parent)));
            }
            pieces.get(pieceOf[k]).add(k);
        }
        return pieces.stream().map(piece -> piece.stream().mapToInt(k -> k).toArray()).toList();
    }

    /** Null if the whole is still short of the tolerance. A warm iterate's marginals must be fresh. */
    public @Nullable Stop solve(boolean warm) {
        if (warm && run.limit() == null) {
            shareOut();
        }
        // The pieces' errors mostly fade along the tree, but at worst they add up.
        for (double share : new double[] {1.0 / 3, 0.4 / run.instance().marginals()}) {
            for (int p = 0; p < pieces.size() && run.limit() == null; p++) {
                solve(p, share * run.tolerance());
            }
            Stop limit = run.limit();
            if (limit != null || run.certify()) {
                return limit == null ? Stop.CONVERGED : limit;
            }
        }
        return null;
    }

    /** Starts the pieces at potentials that add up to the whole's: at a split, each takes back its own message. */
    private void shareOut() {
        Iterate whole = run.iterate();
        if (Arrays.stream(whole.logRatios).flatMapToDouble(Arrays::stream).anyMatch(Double::isInfinite)) {
            Arrays.stream(whole.potentials).forEach(potentials -> Arrays.fill(potentials, 0));
            run.moved();
            return;
        }
        double[][][] sides = Messages.sides(run.instance(), tree, whole.potentials, whole.eta, opener);
        for (int[] marginals : pieces) {
            Iterate iterate = new Iterate(Arrays.stream(marginals).map(k -> whole.potentials[k].length).toArray(),
                    whole.eta);
            for (int a = 0; a < marginals.length; a++) {
                int k = marginals[a];
                double[] own = !run.instance().isFixed(k) ? whole.potentials[k]
                        : a > 0 ? sides[k][1] : sides[marginals[1]][0];
                boolean split = a == 0 && !iterates.isEmpty();
                Arrays.setAll(iterate.potentials[a], j -> own[j] - (split ? whole.logRatios[k][j] : 0));
            }
            iterates.add(iterate);
        }
    }

    private void solve(int p, double tolerance) {
        int[] marginals = pieces.get(p);
        Instance piece = run.instance().part(marginals);
        double[][] whole = run.iterate().potentials;
        if (p == iterates.size()) {
            iterates.add(new Iterate(piece.shape(), run.iterate().eta));
        }
        Iterate iterate = iterates.get(p);
        double[][] before = Tuples.copy(iterate.potentials);
        try (Engine engine = opener.apply(piece)) {
            SolveState part = run.part(piece, marginals, engine, iterate, tolerance);
            part.finish(AutoMethod.run(part, OptionalDouble.empty()));
            run.absorb(part);
        } catch (InfeasibleException e) {
            throw new InfeasibleException(e.marginal() < 0 ? -1 : marginals[e.marginal()], e.point());
        }
        // Made exact at its first marginal, a piece leaves those nearer the root as they are.
        for (int j = 0; piece.isFixed(0) && j < before[0].length; j++) {
            iterate.potentials[0][j] -= iterate.logRatios[0][j];
        }
        for (int a = 0; a < marginals.length; a++) {
            for (int j = 0; j < before[a].length; j++) {
                whole[marginals[a]][j] += iterate.potentials[a][j] - before[a][j];
            }
        }
        run.moved();
    }
}

package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.engine.graph.Messages;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import dev.greenkhorn.internal.problem.InfeasibleException;
import dev.greenkhorn.internal.solver.SolveStatus;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import dev.greenkhorn.internal.solver.SolveStatus.Unfinished;
import dev.greenkhorn.internal.solver.Subproblem;
import dev.greenkhorn.internal.solver.TransportState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Splits a tree at its fixed inner marginals. Given such a marginal's point its sides are independent, so each piece
 * is a problem of its own, and a marginal's potential is the sum of those that its pieces give it.
 */
final class TreeDecomposition {
    /** Some marginals in ascending order, the one of them that is nearest the root, and its child among them. */
    private record Piece(int[] marginals, int top, int below) {}

    private final TransportState state;
    private final Function<Instance, Engine> opener;
    private final Function<TransportState, Stop> method;
    private final List<Piece> pieces;
    private final MessageTree tree;
    private final List<Iterate> iterates = new ArrayList<>();

    private TreeDecomposition(TransportState state, Function<Instance, Engine> opener,
            Function<TransportState, Stop> method, MessageTree tree) {
        this.state = state;
        this.opener = opener;
        this.method = method;
        this.tree = tree;
        pieces = split(state.instance(), tree);
    }

    /** The pieces, if there are several. The method solves one of them. */
    static Optional<TreeDecomposition> of(
            TransportState state, Function<Instance, Engine> opener, Function<TransportState, Stop> method) {
        return MessageTree.ifWorthwhile(state.instance().cost()).filter(MessageTree::isTree)
                .map(tree -> new TreeDecomposition(state, opener, method, tree))
                .filter(found -> found.pieces.size() > 1);
    }

    private static List<Piece> split(Instance instance, MessageTree tree) {
        List<List<Integer>> pieces = new ArrayList<>();
        int[] pieceOf = new int[instance.marginals()];
        for (int at = 1; at < tree.order().length; at++) {
            int k = tree.order()[at];
            int parent = tree.parent(k);
            pieceOf[k] = at == 1 || instance.isFixed(parent) ? pieces.size() : pieceOf[parent];
            if (pieceOf[k] == pieces.size()) {
                pieces.add(new ArrayList<>(List.of(parent)));
            }
            pieces.get(pieceOf[k]).add(k);
        }
        return pieces.stream().map(piece -> new Piece(piece.stream().mapToInt(k -> k).sorted().toArray(),
                piece.get(0), piece.get(1))).toList();
    }

    /** {@code STUCK} if the whole is still short of the tolerance. A warm iterate's marginals must be fresh. */
    SolveStatus solve(boolean warm) {
        if (state.limitStatus() instanceof Stopped limit) {
            state.owe(state.scheduleFor(CostScale.of(state.instance().cost())).eta());
            return limit;
        }
        if (warm) {
            splitPotentials();
        }
        // The pieces' errors mostly fade along the tree, but at worst they add up.
        for (double share : new double[] {1.0 / 3, 0.4 / state.instance().marginals()}) {
            // After a limit a new piece takes no step. It is still projected, lest it distort those that are solved.
            double reached = 0;
            for (int p = 0; p < pieces.size() && (p == iterates.size() || !state.isLimitMet()); p++) {
                reached = Math.max(reached, solve(p, share * state.tolerance()));
            }
            state.owe(reached);
            if (state.limitStatus() instanceof Stopped limit) {
                return limit;
            }
            if (state.certify()) {
                return SolveStatus.CONVERGED;
            }
        }
        return Unfinished.STUCK;
    }

    /** Starts the pieces at potentials that add up to the whole's. The tree's messages give each piece its share. */
    private void splitPotentials() {
        Iterate whole = state.iterate();
        if (Arrays.stream(whole.logRatios).flatMapToDouble(Arrays::stream).anyMatch(Double::isInfinite)) {
            Arrays.stream(whole.potentials).forEach(potentials -> Arrays.fill(potentials, 0));
            state.moved();
            return;
        }
        double[][][] sides = Messages.sides(state.instance(), tree, whole.potentials, whole.eta, opener);
        for (Piece piece : pieces) {
            int[] marginals = piece.marginals;
            Iterate iterate = new Iterate(Arrays.stream(marginals).map(k -> whole.potentials[k].length).toArray(),
                    whole.eta);
            for (int a = 0; a < marginals.length; a++) {
                int k = marginals[a];
                double[] own = !state.instance().isFixed(k) ? whole.potentials[k]
                        : k != piece.top ? sides[k][1] : sides[piece.below][0];
                boolean split = k == piece.top && !iterates.isEmpty();
                Arrays.setAll(iterate.potentials[a], j -> own[j] - (split ? whole.logRatios[k][j] : 0));
            }
            iterates.add(iterate);
        }
    }

    /** Solves a piece, adds it to the whole, and returns the η that it reached. */
    private double solve(int p, double tolerance) {
        int[] marginals = pieces.get(p).marginals;
        int top = Arrays.binarySearch(marginals, pieces.get(p).top);
        Instance piece = state.instance().part(marginals);
        double[][] whole = state.iterate().potentials;
        if (p == iterates.size()) {
            iterates.add(new Iterate(piece.shape(), state.iterate().eta));
        }
        Iterate iterate = iterates.get(p);
        double[][] before = Tuples.copy(iterate.potentials);
        double reached;
        try (Engine engine = opener.apply(piece)) {
            reached = new Subproblem(state, piece, marginals, engine, iterate, tolerance).solve(method);
        } catch (InfeasibleException e) {
            throw new InfeasibleException(e.marginal() < 0 ? -1 : marginals[e.marginal()], e.point());
        }
        // Project the piece onto its top marginal, so that adding it leaves the marginals nearer the root unchanged.
        for (int j = 0; piece.isFixed(top) && j < before[top].length; j++) {
            iterate.potentials[top][j] -= iterate.logRatios[top][j];
        }
        for (int a = 0; a < marginals.length; a++) {
            for (int j = 0; j < before[a].length; j++) {
                whole[marginals[a]][j] += iterate.potentials[a][j] - before[a][j];
            }
        }
        state.moved();
        return reached;
    }
}

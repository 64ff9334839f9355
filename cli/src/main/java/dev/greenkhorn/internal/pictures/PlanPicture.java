package dev.greenkhorn.internal.pictures;

import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Problem;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Paint;
import java.awt.geom.Ellipse2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.PaintScale;
import org.jfree.chart.renderer.xy.XYBlockRenderer;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.data.xy.DefaultXYZDataset;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** A plan as lines between points, or where there is no plane to draw them in, as a heat map. */
public final class PlanPicture {
    private static final int LINES = 300;
    private static final int MOST_POINTS = 1500;
    private static final int MOST_CELLS = 200;
    /** A larger coupling is estimated from this many samples, or fewer with more marginals, where each costs more. */
    private static final int MOST_ENTRIES = 4_000_000;
    private static final int SAMPLES = 300_000;

    private PlanPicture() {}

    /** Draws the plan. If it is drawn as a heat map, that shows marginals k and l, from a sample if so asked. */
    public static Picture of(Problem problem, Plan plan, int k, int l, boolean bySample) {
        return problem.marginals().get(0).dimension() >= 2 ? lines(problem, plan)
                : heatMap(problem, plan, k, l, bySample);
    }

    /** Draws a plan between two spaces. Clouds are shown side by side, with the colours of space k on both. */
    public static Picture of(GromovProblem problem, Plan plan, int k, boolean bySample) {
        if (problem.marginals().stream().anyMatch(measure -> measure.dimension() < 2)) {
            return heatMap(problem.constraints(), plan, k, 1 - k, bySample);
        }
        int[][] pairs = plan.sample(MOST_POINTS, 0);
        XYSeries from = ends(problem, pairs, k);
        Paint[] colours = IntStream.range(0, pairs.length).mapToObj(p -> Color.getHSBColor(
                0.8f * share(from.getX(p), from.getMinX(), from.getMaxX()), 0.9f,
                0.55f + 0.45f * share(from.getY(p), from.getMinY(), from.getMaxY()))).toArray(Paint[]::new);
        return dots("Space " + (k + 1) + ", coloured by position", from, colours)
                .beside(dots("Space " + (2 - k) + ", in the colours of its partners", ends(problem, pairs, 1 - k),
                        colours));
    }

    /** The points of space k in some pairs, as seen in a plane. */
    private static XYSeries ends(GromovProblem problem, int[][] pairs, int k) {
        double[][] cloud = problem.marginals().get(k).points();
        List<double[]> shown = Arrays.stream(pairs).map(pair -> cloud[pair[k]]).toList();
        View view = View.of(shown, problem.pointCosts().get(k).metric());
        XYSeries series = new XYSeries(k, false);
        shown.forEach(point -> series.add(view.across().of(point), view.up().of(point), false));
        return series;
    }

    private static float share(Number value, double least, double most) {
        return most > least ? (float) ((value.doubleValue() - least) / (most - least)) : 0;
    }

    private static Picture dots(String title, XYSeries points, Paint[] colours) {
        XYLineAndShapeRenderer dots = new XYLineAndShapeRenderer(false, true) {
            private static final long serialVersionUID = 1;

            @Override
            public Paint getItemPaint(int series, int item) {
                return colours[item];
            }
        };
        dots.setSeriesShape(0, new Ellipse2D.Double(-3, -3, 6, 6));
        return Picture.of(title, new XYPlot(new XYSeriesCollection(points), axis(""), axis(""), dots), false);
    }

    private static Picture lines(Problem problem, Plan plan) {
        List<double[][]> clouds = problem.marginals().stream().map(Measure::points).toList();
        List<List<double[]>> shown = IntStream.range(0, clouds.size())
                .mapToObj(k -> pick(clouds.get(k), problem.marginals().get(k).weights())).toList();
        View view = View.of(shown.stream().flatMap(List::stream).toList(), problem.metric());
        XYSeriesCollection points = new XYSeriesCollection();
        XYLineAndShapeRenderer dots = new XYLineAndShapeRenderer(false, true);
        for (int k = 0; k < clouds.size(); k++) {
            XYSeries series = new XYSeries("marginal " + (k + 1), false);
            shown.get(k).forEach(point -> series.add(view.across().of(point), view.up().of(point), false));
            points.addSeries(series);
            dots.setSeriesPaint(k, Picture.colour(k));
            dots.setSeriesShape(k, new Ellipse2D.Double(-2, -2, 4, 4));
        }
        XYSeries paths = new XYSeries("plan", false);
        for (int[] tuple : plan.sample(LINES, 0)) {
            for (int k = 0; k < tuple.length; k++) {
                double[] point = clouds.get(k)[tuple[k]];
                paths.add(view.across().of(point), view.up().of(point), false);
            }
            paths.add(view.across().of(clouds.get(0)[tuple[0]]), null, false);
        }
        XYLineAndShapeRenderer strokes = new XYLineAndShapeRenderer(true, false);
        strokes.setSeriesPaint(0, new Color(0, 0, 0, 55));
        strokes.setSeriesStroke(0, new BasicStroke(1));
        strokes.setSeriesVisibleInLegend(0, false);
        XYPlot plot = new XYPlot(points, axis(view.across().label()), axis(view.up().label()), dots);
        plot.setDataset(1, new XYSeriesCollection(paths));
        plot.setRenderer(1, strokes);
        return Picture.of(LINES + " tuples drawn from the plan", plot, clouds.size() <= 8);
    }

    /** Picks points evenly by weight, so that an image shows its shapes and not its grid. */
    private static List<double[]> pick(double[][] cloud, double[] weights) {
        List<double[]> picked = new ArrayList<>();
        double step = Arrays.stream(weights).sum() / MOST_POINTS;
        double due = step / 2;
        for (int j = 0; j < cloud.length; j++) {
            due -= weights[j];
            if (weights[j] > 0 && (due < 0 || cloud.length <= MOST_POINTS)) {
                picked.add(cloud[j]);
                due = due % step + step;
            }
        }
        return picked;
    }

    private static Picture heatMap(Problem problem, Plan plan, int k, int l, boolean bySample) {
        int[] rows = cells(problem.marginals().get(k));
        int[] columns = cells(problem.marginals().get(l));
        int height = Math.min(rows.length, MOST_CELLS);
        int width = Math.min(columns.length, MOST_CELLS);
        double[] masses = new double[height * width];
        boolean whole = !bySample && (double) rows.length * columns.length <= MOST_ENTRIES;
        if (whole) {
            double[][] coupling = plan.coupling(k, l);
            for (int i = 0; i < rows.length; i++) {
                for (int j = 0; j < columns.length; j++) {
                    masses[rows[i] * width + columns[j]] += coupling[i][j];
                }
            }
        } else {
            Arrays.stream(plan.sample(problem.marginals().size() == 2 ? SAMPLES : SAMPLES / 15, 0))
                    .forEach(tuple -> masses[rows[tuple[k]] * width
                    + columns[tuple[l]]]++);
        }
        // A cell holds one point more than its neighbour where the sizes do not divide, which would show as stripes.
        int[] rowCounts = counts(rows, height);
        int[] columnCounts = counts(columns, width);
        Arrays.setAll(masses, e -> masses[e] / rowCounts[e / width] / columnCounts[e % width]);
        XYBlockRenderer blocks = new XYBlockRenderer();
        blocks.setBlockWidth((double) columns.length / width);
        blocks.setBlockHeight((double) rows.length / height);
        blocks.setPaintScale(new Shades(Arrays.stream(masses).max().orElseThrow()));
        DefaultXYZDataset cells = new DefaultXYZDataset();
        cells.addSeries("plan", new double[][] {
            IntStream.range(0, masses.length).mapToDouble(e -> (e % width + 0.5) * columns.length / width - 0.5)
                    .toArray(),
            IntStream.range(0, masses.length).map(e -> e / width)
                    .mapToDouble(r -> (r + 0.5) * rows.length / height - 0.5)
                    .toArray(), masses});
        XYPlot plot = new XYPlot(cells, indices(problem, l), indices(problem, k), blocks);
        plot.getRangeAxis().setInverted(true);
        plot.setDomainGridlinesVisible(false);
        plot.setRangeGridlinesVisible(false);
        return Picture.of("The plan" + (whole ? "" : ", by a sample") + "; darker is more mass", plot, false);
    }

    /** The cell of each point. Points on a line are put in order first. */
    private static int[] cells(Measure measure) {
        double[][] points = measure.points();
        List<Integer> order = IntStream.range(0, points.length).boxed()
                .sorted(Comparator.comparingDouble(j -> measure.dimension() == 1 ? points[j][0] : 0)).toList();
        int[] cells = new int[points.length];
        for (int place = 0; place < cells.length; place++) {
            cells[order.get(place)] = (int) ((long) place * Math.min(cells.length, MOST_CELLS) / cells.length);
        }
        return cells;
    }

    private static int[] counts(int[] cells, int count) {
        int[] counts = new int[count];
        Arrays.stream(cells).forEach(cell -> counts[cell]++);
        return counts;
    }

    private static NumberAxis indices(Problem problem, int k) {
        Measure measure = problem.marginals().get(k);
        NumberAxis axis = axis("point of marginal " + (k + 1)
                + (measure.dimension() == 1 ? ", in ascending order" : ""));
        axis.setStandardTickUnits(NumberAxis.createIntegerTickUnits(Locale.ROOT));
        axis.setRange(-0.5, measure.size() - 0.5);
        return axis;
    }

    private static NumberAxis axis(String label) {
        NumberAxis axis = new NumberAxis(label);
        axis.setAutoRangeIncludesZero(false);
        return axis;
    }

    /** From white to dark blue, by the square root, so that light entries still show. */
    private record Shades(double largest) implements PaintScale {
        @Override
        public double getLowerBound() {
            return 0;
        }

        @Override
        public double getUpperBound() {
            return largest;
        }

        @Override
        public Paint getPaint(double value) {
            double depth = value < largest ? Math.sqrt(value / largest) : largest > 0 ? 1 : 0;
            return new Color((int) (255 - 247 * depth), (int) (255 - 207 * depth), (int) (255 - 148 * depth));
        }
    }
}

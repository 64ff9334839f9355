package dev.greenkhorn.internal.pictures;

import java.awt.BasicStroke;
import java.awt.geom.Ellipse2D;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** Named curves on two axes. */
public final class Curves {
    /**
     * One axis.
     *
     * @param label its name
     * @param logarithmic whether it is on a log scale, which leaves out the values that are not positive
     */
    public record Axis(String label, boolean logarithmic) {
        private boolean shows(double value) {
            return Math.abs(value) < 1e100 && (!logarithmic || value > 1e-100);
        }
    }

    /** A curve of no more points than this has them marked. */
    private static final int MARKED = 30;

    private final Axis across;
    private final Axis up;
    private final Map<String, XYSeries> curves = new LinkedHashMap<>();

    /** Creates a chart with no curves. */
    public Curves(Axis across, Axis up) {
        this.across = across;
        this.up = up;
    }

    /** Adds a point to the end of a curve. */
    public void add(String curve, double x, double y) {
        XYSeries series = curves.computeIfAbsent(curve, name -> new XYSeries(name, false));
        if (across.shows(x) && up.shows(y)) {
            series.add(x, y, false);
        }
    }

    /** The picture, which has a legend if there are several curves. */
    public Picture draw(String title) {
        XYSeriesCollection all = new XYSeriesCollection();
        XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer();
        renderer.setDrawSeriesLineAsPath(true);
        for (XYSeries series : curves.values()) {
            int s = all.getSeriesCount();
            all.addSeries(series);
            renderer.setSeriesPaint(s, Picture.colour(s));
            renderer.setSeriesStroke(s, new BasicStroke(2, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
            renderer.setSeriesShape(s, new Ellipse2D.Double(-3, -3, 6, 6));
            renderer.setSeriesShapesVisible(s, series.getItemCount() <= MARKED);
        }
        return Picture.of(title, new XYPlot(all,
                axis(across, all.getDomainLowerBound(false), all.getDomainUpperBound(false)),
                axis(up, all.getRangeLowerBound(false), all.getRangeUpperBound(false)), renderer), curves.size() > 1);
    }

    /** A log axis runs between powers of ten, and has its ticks on them. */
    private static ValueAxis axis(Axis axis, double least, double most) {
        if (!axis.logarithmic()) {
            return new NumberAxis(axis.label());
        }
        double low = Double.isNaN(least) ? -1 : Math.floor(Math.log10(least));
        double high = Double.isNaN(most) ? 0 : Math.max(low + 1, Math.ceil(Math.log10(most)));
        LogAxis scale = new LogAxis(axis.label());
        scale.setRange(Math.pow(10, low - 0.02), Math.pow(10, high + 0.02));
        scale.setTickUnit(new NumberTickUnit(Math.ceil((high - low) / 12)));
        scale.setNumberFormatOverride(new DecimalFormat(low >= -3 && high <= 5 ? "0.###" : "0E0",
                DecimalFormatSymbols.getInstance(Locale.ROOT)));
        return scale;
    }
}

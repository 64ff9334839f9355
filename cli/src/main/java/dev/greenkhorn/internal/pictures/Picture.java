package dev.greenkhorn.internal.pictures;

import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.ui.RectangleInsets;

/** One or more charts side by side, in one style. */
public final class Picture {
    /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
    private static final int[] COLOURS = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000,
            0x999999};
    private static final int WIDTH = 680;
    private static final int HEIGHT = 480;

    static {
        System.getProperties().putIfAbsent("java.awt.headless", "true");
    }

    private final List<JFreeChart> charts;

    private Picture(List<JFreeChart> charts) {
        this.charts = charts;
    }

    static Picture of(String title, XYPlot plot, boolean legend) {
        Font font = new Font(Font.SANS_SERIF, Font.PLAIN, 13);
        plot.setBackgroundPaint(Color.WHITE);
        plot.setDomainGridlinePaint(Color.LIGHT_GRAY);
        plot.setRangeGridlinePaint(Color.LIGHT_GRAY);
        for (ValueAxis axis : List.of(plot.getDomainAxis(), plot.getRangeAxis())) {
            axis.setLabelFont(font);
            axis.setTickLabelFont(font.deriveFont(12f));
        }
        JFreeChart chart = new JFreeChart(title, font.deriveFont(Font.BOLD, 15), plot, legend);
        chart.setPadding(new RectangleInsets(4, 4, 4, 18));
        chart.setBackgroundPaint(Color.WHITE);
        return new Picture(List.of(chart));
    }

    static Color colour(int series) {
        return new Color(COLOURS[series % COLOURS.length]);
    }

    /** This picture with another to its right. */
    public Picture beside(Picture other) {
        return new Picture(Stream.concat(charts.stream(), other.charts.stream()).toList());
    }

    /** Draws it, and leaves the stream open. */
    public void writePng(OutputStream out) throws IOException {
        BufferedImage image = new BufferedImage(WIDTH * charts.size(), HEIGHT, BufferedImage.TYPE_INT_RGB);
        Graphics2D graphics = image.createGraphics();
        for (int c = 0; c < charts.size(); c++) {
            charts.get(c).draw(graphics, new Rectangle2D.Double((double) c * WIDTH, 0, WIDTH, HEIGHT));
        }
        graphics.dispose();
        try (MemoryCacheImageOutputStream stream = new MemoryCacheImageOutputStream(out)) {
            ImageIO.write(image, "png", stream);
        }
    }
}

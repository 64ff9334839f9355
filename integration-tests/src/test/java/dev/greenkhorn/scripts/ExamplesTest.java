package dev.greenkhorn.scripts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.greenkhorn.scripts.Shell.Result;
import java.awt.image.BufferedImage;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the examples as a user does, at their full size, and measures the pictures that they leave. */
class ExamplesTest {
    private static final Path RUN = Shell.CHECKOUT.resolve("examples/run");
    private static final String OUT = "my pictures";
    /** The side of one barycenter, in pixels. */
    private static final int SIZE = 64;

    @TempDir
    static Path builds;
    @TempDir
    Path folder;
    private Shell shell;

    @BeforeEach
    void setUp() {
        shell = new Shell(folder);
        shell.environment.putAll(System.getenv());
        shell.environment.remove("DISPLAY");
        shell.environment.put("GREENKHORN_BUILD_DIR", builds.resolve("with space").toString());
    }

    @Test
    void eachPhotographTakesTheOthersColoursAndKeepsItsScene() throws Exception {
        shell.run(RUN, "colour-transfer", OUT).expect(0);
        BufferedImage sheet = picture("colour-transfer.jpg");
        int width = sheet.getWidth() / 2;
        int height = sheet.getHeight() / 2;
        for (int k = 0; k < 2; k++) {
            BufferedImage before = sheet.getSubimage(k * width, 0, width, height);
            BufferedImage after = sheet.getSubimage(k * width, height, width, height);
            BufferedImage other = sheet.getSubimage((1 - k) * width, 0, width, height);
            double gapBefore = 0;
            double gapAfter = 0;
            for (int band = 0; band < 3; band++) {
                // A barycentric map has the target's mean, up to three standard errors of two samples of 2000.
                assertThat(mean(band(after, band))).isCloseTo(mean(band(other, band)), within(8.0));
                gapBefore += wasserstein(band(before, band), band(other, band));
                gapAfter += wasserstein(band(after, band), band(other, band));
            }
            assertThat(gapAfter).isLessThan(gapBefore / 5);
            // The map is the gradient of a convex function, so it keeps order. A copy of the other scene would not.
            assertThat(shareInOrder(before, after)).isGreaterThan(0.95);
        }
    }

    @Test
    void barycentersInterpolateTheCentresAndOnlyThePlainOnesBlur() throws Exception {
        shell.run(RUN, "shapes", OUT).expect(0);
        BufferedImage sheet = picture("shapes.png");
        // The triangle's centroid lies two thirds of the way from its tip to its base. The other shapes are centred.
        double triangle = (-0.75 + 2 * 0.7) / 3 * (SIZE - 1) / 2;
        // The kernel exp(−d²/η) adds the variance η/2, here in pixels.
        double blur = 0.002 / 2 * (SIZE - 1) * (SIZE - 1);
        for (int row = 0; row < 5; row++) {
            for (int column = 0; column < 5; column++) {
                double[] plain = heightMoments(sheet, row, column);
                double[] debiased = heightMoments(sheet, row, column + 6);
                double centre = (SIZE - 1) / 2.0 + triangle * row / 4 * (4 - column) / 4;
                assertThat(plain[0]).isCloseTo(centre, within(0.5));
                assertThat(debiased[0]).isCloseTo(centre, within(0.5));
                assertThat(plain[1] - debiased[1]).isCloseTo(blur, within(blur / 2));
            }
        }
    }

    @Test
    void fiveElectronsSharpenToSeidlsSolution() throws Exception {
        Result result = shell.run(RUN, "electrons", OUT).expect(0);
        double exact = numbers(result, "Seidl's energy")[0];
        double[] lower = numbers(result, "above");
        double[] upper = numbers(result, "below");
        assertThat(new double[] {lower[0], lower[1], exact, upper[1], upper[0]}).isSorted();
        assertThat(upper[1] - lower[1]).isLessThan(0.005 * exact);

        // The ink of a panel lies ever more on Seidl's curves, which the last panel shows.
        BufferedImage sheet = picture("electrons.png");
        int side = sheet.getHeight();
        double[] curves = band(sheet.getSubimage(2 * side, 0, side, side), 2);
        double[] onCurves = IntStream.range(0, 2).mapToDouble(panel -> {
            double[] red = band(sheet.getSubimage(panel * side, 0, side, side), 0);
            return IntStream.range(0, red.length).filter(i -> curves[i] < 255).mapToDouble(i -> 255 - red[i]).sum()
                    / Arrays.stream(red).map(value -> 255 - value).sum();
        }).toArray();
        assertThat(onCurves[1]).isGreaterThan(0.6).isGreaterThan(1.5 * onCurves[0]);
    }

    @Test
    void theMissingSnapshotLiesBetweenItsNeighbours() throws Exception {
        Result result = shell.run(RUN, "snapshots", OUT).expect(0);
        double[] means = numbers(result, "mean");
        assertThat(means).hasSize(3);
        // Given its neighbours, the free point is Gaussian about their midpoint.
        assertThat(means[1]).isCloseTo((means[0] + means[2]) / 2, within(1e-4));
        assertThat(numbers(result, "share above zero")[1]).isCloseTo(2.0 / 3, within(1e-3));

        // Paths are orange if they end above zero and blue if below, and none changes sides once the two have parted.
        BufferedImage picture = picture("snapshots.png");
        int width = picture.getWidth() / 4;
        int height = picture.getHeight() / 2;
        for (int half = 0; half < 2; half++) {
            BufferedImage late = picture.getSubimage(3 * width, half * height, width, height);
            double[] red = band(late, 0);
            double[] blue = band(late, 2);
            int sign = half == 0 ? 1 : -1;
            double[] tint = IntStream.range(0, red.length).mapToDouble(i -> sign * (red[i] - blue[i])).toArray();
            assertThat(Arrays.stream(tint).filter(t -> t > 20).count()).isGreaterThan(1000);
            assertThat(Arrays.stream(tint).filter(t -> t < -20).count()).isZero();
        }
    }

    @Test
    void theBarycenterOfTenBentStarsIsTheUprightStar() throws Exception {
        assertThat(shell.run(RUN, "ten-shapes", OUT).expect(0).out()).contains("latent grid");
        BufferedImage sheet = picture("ten-shapes.png");
        int half = sheet.getHeight() / 2;
        // The bends cancel. So at radius 0.5 there is ink on each of the five arms, and none between them.
        for (int ray = 0; ray < 10; ray++) {
            int x = sheet.getWidth() - half + (int) (0.5 * half * Math.sin(ray * Math.PI / 5));
            int y = half - (int) (0.5 * half * Math.cos(ray * Math.PI / 5));
            assertThat(mean(band(sheet.getSubimage(x - 2, y - 2, 5, 5), 0)))
                    .isBetween(ray % 2 == 0 ? 0.0 : 245.0, ray % 2 == 0 ? 220.0 : 255.0);
        }
    }

    @Test
    void theExactBarycenterOfNestedEllipsesIsTwoSharpCircles() throws Exception {
        Result result = shell.run(RUN, "exact-barycenter", OUT).expect(0);
        assertThat(numbers(result, "lower bound")[0]).isCloseTo(numbers(result, "upper bound")[0], within(1e-9));
        BufferedImage sheet = picture("exact-barycenter.png");
        int side = sheet.getHeight();
        // The share of each barycenter's ink that is within 0.05 of the circles of radius 0.65 and 0.325.
        double[] near = IntStream.of(1, 2).mapToDouble(panel -> {
            double[] red = band(sheet.getSubimage(panel * side, 0, side, side), 0);
            return IntStream.range(0, red.length).filter(i -> {
                double radius = Math.hypot(i % side * 2.0 / side - 1, Math.floorDiv(i, side) * 2.0 / side - 1);
                return Math.min(Math.abs(radius - 0.65), Math.abs(radius - 0.325)) < 0.05;
            }).mapToDouble(i -> 255 - red[i]).sum() / Arrays.stream(red).map(value -> 255 - value).sum();
        }).toArray();
        assertThat(near[0]).isGreaterThan(0.99);
        // A Gaussian has 68% of its mass within σ.
        assertThat(near[1]).isBetween(0.5, 0.75);
    }

    @Test
    void theBentKeyTakesTheColoursOfItsTruePlaces() throws Exception {
        Result result = shell.run(RUN, "bent-shape", OUT).expect(0);
        // The key is 2 long. Matching its mirror image would move the average point by about 0.3.
        assertThat(numbers(result, "true place")[0]).isLessThan(0.1);
        BufferedImage sheet = picture("bent-shape.png");
        int side = sheet.getHeight();
        for (int band = 0; band < 3; band++) {
            // A plan keeps the mean colour. The keys' dots cover their shapes, which have about the same area.
            assertThat(255 - mean(band(sheet.getSubimage(side, 0, side, side), band)))
                    .isCloseTo(255 - mean(band(sheet.getSubimage(0, 0, side, side), band)), withinPercentage(20));
        }
    }

    @Test
    void theFluidThatTurnsOverFollowsBreniersSolution() throws Exception {
        shell.run(RUN, "euler-flow", OUT).expect(0);
        BufferedImage sheet = picture("euler-flow.png");
        int pitch = sheet.getHeight() / 2;
        int side = pitch - 8;
        for (int tile = 0; tile <= 6; tile++) {
            double[] red = band(sheet.getSubimage(tile * pitch + 4, 4, side, side), 0);
            double products = 0;
            double squares = 0;
            for (int pixel = 0; pixel < red.length; pixel++) {
                int row = pixel / side;
                double start = pixel % side - (side - 1) / 2.0;
                products += (255 - red[pixel]) * start * ((side - 1) / 2.0 - row);
                squares += (255 - red[pixel]) * start * start;
            }
            // About the middle, a particle is at x·cos(πt) + v·sin(πt), and its speed v has mean 0 (Brenier, 1989).
            assertThat(products / squares).isCloseTo(Math.cos(Math.PI * tile / 6), within(0.03));
        }
    }

    @Test
    void refusesAnUnknownNameAndAFileForAFolder() throws Exception {
        assertThat(shell.run(RUN, "colours").expect(1).err()).contains("colour-transfer|shapes|snapshots");
        Path file = Files.writeString(folder.resolve("notes"), "kept");
        assertThat(shell.run(RUN, "shapes", file).expect(1).err()).contains("cannot write to the folder " + file);
        assertThat(file).hasContent("kept");
    }

    private BufferedImage picture(String name) throws Exception {
        return ImageIO.read(folder.resolve(OUT).resolve(name).toFile());
    }

    private static double[] numbers(Result result, String label) {
        return Pattern.compile(label + " (-?[0-9.]+)").matcher(result.out()).results()
                .mapToDouble(match -> Double.parseDouble(match.group(1))).toArray();
    }

    private static double[] band(BufferedImage image, int band) {
        return image.getRaster().getSamples(0, 0, image.getWidth(), image.getHeight(), band, (double[]) null);
    }

    private static double mean(double[] values) {
        return Arrays.stream(values).average().orElseThrow();
    }

    /** On a line, the optimal plan matches the sorted values. */
    private static double wasserstein(double[] a, double[] b) {
        Arrays.sort(a);
        Arrays.sort(b);
        return IntStream.range(0, a.length).mapToDouble(i -> Math.abs(a[i] - b[i])).average().orElseThrow();
    }

    /** The share of pixels x, each with the opposite pixel y, for which ⟨T(x) − T(y), x − y⟩ ≥ 0. */
    private static double shareInOrder(BufferedImage before, BufferedImage after) {
        double[] products = new double[before.getWidth() * before.getHeight()];
        int last = products.length - 1;
        for (int band = 0; band < 3; band++) {
            double[] x = band(before, band);
            double[] mapped = band(after, band);
            Arrays.setAll(products, i -> products[i] + (mapped[i] - mapped[last - i]) * (x[i] - x[last - i]));
        }
        return mean(Arrays.stream(products).map(product -> product >= 0 ? 1 : 0).toArray());
    }

    /** The mean and the variance of the height of one tile's ink, in pixels. */
    private static double[] heightMoments(BufferedImage sheet, int row, int column) {
        double[] grey = band(sheet.getSubimage(column * SIZE, row * SIZE, SIZE, SIZE), 0);
        IntToDoubleFunction moment = power -> IntStream.range(0, grey.length)
                .mapToDouble(i -> (255 - grey[i]) * Math.pow(i / SIZE, power)).sum();
        double mean = moment.applyAsDouble(1) / moment.applyAsDouble(0);
        return new double[] {mean, moment.applyAsDouble(2) / moment.applyAsDouble(0) - mean * mean};
    }
}

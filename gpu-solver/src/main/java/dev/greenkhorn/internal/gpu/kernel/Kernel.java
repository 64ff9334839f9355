package dev.greenkhorn.internal.gpu.kernel;

import dev.greenkhorn.DeviceUnavailableException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;

/** The kernels. Each is one OpenCL C file of its name, and takes the same five buffers in {@link Buffer}'s order. */
public enum Kernel {
    /** Sums the rows of two clouds. */
    SUM_POINTS("sumPoints"),
    /** Bounds the tiles that it may skip. */
    BOUND_TILES("boundTiles"),
    /** Computes a table of costs from points. */
    TABULATE("tabulate"),
    /** The same, for a cost that takes powers. */
    TABULATE_POWERS("tabulatePowers"),
    /** Sums the rows of one table. */
    SUM_TENSOR("sumTensor"),
    /** Sums the rows of three or more clouds, from the tables of their edges. */
    SUM_PRODUCTS("sumProducts"),
    /** Sums the rows of a sparse cost. */
    SUM_SPARSE("sumSparse"),
    /** Finds conditional means over them. */
    AVERAGE_SPARSE("averageSparse"),
    /** Lists the least reduced costs of each. */
    SCAN_SPARSE("scanSparse"),
    /** Merges the parts of each row, and updates its potential or marginal. */
    FOLD("fold"),
    /** Updates the potentials of a batch. */
    PROJECT("project"),
    /** Scores the points, and finds the errors and the best candidates. */
    SELECT_BEST("selectBest"),
    /** Turns a block of costs into the plan's masses. */
    WEIGH_ROWS("weighRows"),
    /** Multiplies them by the factor that the coordinates of a slope share. */
    WEIGH_SLOPES("weighSlopes"),
    /** Multiplies them by values or slopes, and sums each row. */
    SUM_ROWS("sumRows"),
    /** Shortlists the least reduced costs of each row. */
    SCAN_ROWS("scanRows"),
    /** Sums the lines of a matrix of logarithms, or makes them a factor of a product. */
    SHIFT_LINES("shiftLines"),
    /** Multiplies two such factors. */
    MULTIPLY_FACTORS("multiplyFactors"),
    /** Takes the product's logarithms, and redoes what underflow may have spoilt. */
    FINISH_PRODUCT("finishProduct"),
    /** Takes the exponentials that the sums over a latent grid start from. */
    WEIGH_PIECES("weighPieces"),
    /** Spreads a cloud to a latent grid. */
    SUM_MOMENTS("sumMoments"),
    /** Gathers from a latent grid to a cloud. */
    SUM_POLYNOMIAL("sumPolynomial"),
    /** Adds up the parts of either's results, and takes their logarithms. */
    ADD_PARTS("addParts");

    /** The files of functions that every kernel may call. */
    static final List<String> SHARED_FILES =
            List.of("arithmetic.cl", "command.cl", "powers.cl", "wideRange.cl", "latentGrid.cl");

    private final String function;

    Kernel(String function) {
        this.function = function;
    }

    /** The name of its function, in OpenCL C and in Java. */
    public String function() {
        return function;
    }

    /** A whole OpenCL C program that holds this kernel. Equal variants give equal text. */
    public String openClSource(Variant variant) {
        Real real = variant.real();
        StringBuilder text = new StringBuilder(
                real == Real.DOUBLE ? "#pragma OPENCL EXTENSION cl_khr_fp64 : enable\n" : "");
        text.append("typedef ").append(real.typeName()).append(" real;\n");
        if (real == Real.DOUBLE) {
            // The built-in exists for floats alone, and the branch that calls it must still compile.
            text.append("#undef native_exp2\n#define native_exp2 exp2\n");
        }
        text.append(macro("variant", variant.of(this).code()));
        Variant.SETTINGS.forEach(setting -> text.append(macro(setting.getKey(), setting.getValue())));
        real.constants().forEach((name, value) -> text.append(macro(name, value)));
        Stream.concat(SHARED_FILES.stream(), Stream.of(file()))
                .forEach(file -> text.append("#line 1 \"").append(file).append("\"\n").append(read(file)));
        return real.typeLiterals(text.toString());
    }

    String file() {
        return function + ".cl";
    }

    static String read(String file) {
        try (InputStream in = Kernel.class.getResourceAsStream(file)) {
            if (in == null) {
                throw new FileNotFoundException(file);
            }
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new DeviceUnavailableException("the kernels could not be read (" + e
                    + "); keep the resources of greenkhorn-gpu-solver with its classes", e);
        }
    }

    private static String macro(String name, Object value) {
        return "#define " + name + " (" + value + ")\n";
    }
}

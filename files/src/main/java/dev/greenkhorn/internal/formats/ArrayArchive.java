package dev.greenkhorn.internal.formats;

import dev.greenkhorn.files.FileException;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** The named arrays of an open file, which an {@link ArchiveFormat} chooses from. A slash separates nested names. */
public interface ArrayArchive extends Closeable {
    /** The names of the arrays, in the order in which messages list them. */
    List<String> names();

    /** Loads one array. It refuses a name that the file does not hold, and an array that is not of real numbers. */
    NumericArray read(String name) throws IOException;

    /** The labels that the file gives to the rows of an array, which has so many. */
    default List<Labels> rowLabels(String name, int rows) {
        return List.of();
    }

    /** A column that the file keeps beside the {@link #rowLabels}, with a value for each of so many rows. */
    default RowColumn rowColumn(String column, int rows) {
        throw new UnsupportedOperationException("the rows have no labels");
    }

    /** Whether the file leaves out entries of this array, which {@link #read} gives as zeros. */
    default boolean isSparse(String name) {
        return false;
    }

    /** Whether the array comes from MATLAB or Octave, where a vector has two axes and points often lie in columns. */
    default boolean isMatlab(String name) {
        return false;
    }

    @Override
    default void close() throws IOException {}

    /** How to make a full matrix of real numbers in MATLAB or Octave. */
    static String matlabAdvice(boolean sparse) {
        return sparse ? "it is sparse. If its gaps are forbidden pairs, save C = full(x); C(C == 0) = Inf. Only if they"
                + " are zeros, save full(x)"
                : "save one, as table2array(x) gives for a table, and full(x(:, :)) for a range or a diagonal matrix";
    }

    /** The refusal of a name that the file does not hold. */
    default FileException noSuchArray(String file) {
        return new FileException(file, "there is no such array; the file holds " + Tokens.list(names()));
    }
}

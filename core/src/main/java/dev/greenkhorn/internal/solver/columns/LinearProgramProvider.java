package dev.greenkhorn.internal.solver.columns;

/** A library of linear programs, which {@link java.util.ServiceLoader} finds. */
public interface LinearProgramProvider {
    /** The library's name, for the user. */
    String name();

    /** A program with this b, and no columns yet. The entries of b are about 1 on average. */
    LinearProgram open(double[] rightHandSide);
}

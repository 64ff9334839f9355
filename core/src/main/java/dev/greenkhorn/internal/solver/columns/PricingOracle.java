package dev.greenkhorn.internal.solver.columns;

/**
 * All that column generation knows of a cost. A tuple is one point of each marginal, and under potentials f its
 * <em>reduced cost</em> is C(j₁, …, jₘ) − Σ f_k(j_k). This is the MIN oracle of Altschuler and Boix-Adserà (2023).
 */
public interface PricingOracle {
    /** The cost of a tuple, or +∞ if it is forbidden. */
    double cost(int[] tuple);

    /** A finite number that no allowed tuple's cost exceeds. A lower bound above it proves that no plan exists. */
    double largestCost();

    /**
     * Finds tuples of low reduced cost, and bounds the reduced costs of all the others. A long search calls
     * {@code Cutoff.check}.
     *
     * @param potentials by marginal and point, in the cost's units. They are finite, and must not be changed.
     */
    Prices price(double[][] potentials);
}

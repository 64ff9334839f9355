package dev.greenkhorn.internal.cpu.query;

/** What a {@link DenseSum} adds up over a tile, weighted by the plan's entries. One thread uses an instance. */
interface Summand {
    /**
     * Adds to each row's sums.
     *
     * @param masses by row of the tile: its entries, with 0 in the padding. A weighted one may be negative.
     * @param live by row: false if all its entries are negligible, and then its masses have no meaning
     */
    void add(int first, int count, int tile, double[][] masses, boolean[] live, double[][] sums);
}

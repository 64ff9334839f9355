package dev.greenkhorn.internal.engine.contract;

/** The logarithm of a sum of exponentials, taken a term at a time, with which the host checks a device. */
public final class LogSum {
    private double largest = -Double.MAX_VALUE;
    private double sum;

    /** Adds the exponential of a term, which is finite or −∞. */
    public void add(double term) {
        sum = term > largest ? sum * Math.exp(largest - term) + 1 : sum + Math.exp(term - largest);
        largest = Math.max(largest, term);
    }

    /** The logarithm of the sum so far. */
    public double value() {
        return largest + Math.log(sum);
    }
}

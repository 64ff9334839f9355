package dev.greenkhorn;

import java.io.Serializable;

/**
 * One choice that a solve made. The texts are for people, and their wording may change between releases.
 *
 * @param topic the question that was settled
 * @param choice the answer, in a word or a few
 * @param reason why that answer was taken
 * @param step the steps that had been taken by then
 * @param seconds the time since the solve began
 */
public record Decision(Topic topic, String choice, String reason, long step, double seconds) implements Serializable {
    /** The questions that a solve settles. A later release may add more. */
    public enum Topic {
        /** Where the sums run. The choice is a device's name, such as {@code cpu} or {@code opencl:0}. */
        DEVICE,
        /** How the entries of the plan are summed, such as {@code dense} or {@code latent grid}. */
        SUMMATION,
        /** What an engine keeps in memory between passes. */
        STORAGE,
        /** The η of the next steps. The choice is the number. */
        ETA,
        /** The arithmetic of the next passes: {@code single} or {@code double}. */
        PRECISION,
        /** The kind of the next steps, such as {@code L-BFGS}, {@code Newton} or {@code greedy}. */
        METHOD
    }
}

package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Iterate;

/** Chooses the next batch to project. */
sealed interface Rule permits GreedyRule, CyclicRule {
    void choose(Iterate iterate, Choice choice);
}

package dev.greenkhorn.internal.plan;

import java.util.List;

/** The mass that a plan moves between one point of each marginal, in the user's indices. */
public record PlanEntry(List<Integer> index, double mass) {}

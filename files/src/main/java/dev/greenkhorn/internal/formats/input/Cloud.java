package dev.greenkhorn.internal.formats.input;

import dev.greenkhorn.Measure;
import dev.greenkhorn.internal.formats.Labels;
import java.util.List;

/**
 * One marginal of a file, which may hold several.
 *
 * @param name what messages and results call it
 * @param measure its points and weights
 * @param labels the columns that name its points
 */
public record Cloud(String name, Measure measure, List<Labels> labels) {}

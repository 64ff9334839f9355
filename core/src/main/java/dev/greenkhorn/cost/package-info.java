/** Ways to give a cost: a metric with a graph, a tensor, or a function. */
@NullMarked
package dev.greenkhorn.cost;

import org.jspecify.annotations.NullMarked;

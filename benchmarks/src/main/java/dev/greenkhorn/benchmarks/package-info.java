/** JMH benchmarks, and our side of the comparison with peers. */
@NullMarked
package dev.greenkhorn.benchmarks;

import org.jspecify.annotations.NullMarked;

/** The CPU engine's primitives <em>sum</em> and <em>scan</em> between two marginals. */
@NullMarked
package dev.greenkhorn.internal.cpu.query;

import org.jspecify.annotations.NullMarked;

/** The primitives <em>sum</em> and <em>scan</em> on a device, over blocks of a dense cost between two marginals. */
@NullMarked
package dev.greenkhorn.internal.gpu.query;

import org.jspecify.annotations.NullMarked;

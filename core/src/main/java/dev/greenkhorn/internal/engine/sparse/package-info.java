/** Short lists of the entries of a cost that matter, and the scan of the cost that finds them. */
@NullMarked
package dev.greenkhorn.internal.engine.sparse;

import org.jspecify.annotations.NullMarked;

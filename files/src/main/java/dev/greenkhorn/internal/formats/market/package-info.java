/** The Matrix Market exchange format. */
@NullMarked
package dev.greenkhorn.internal.formats.market;

import org.jspecify.annotations.NullMarked;

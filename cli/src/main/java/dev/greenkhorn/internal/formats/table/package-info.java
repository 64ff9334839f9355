/** Reads text tables, such as CSV. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.formats.table;

import org.jspecify.annotations.NullMarked;

/** Files in and out. A table is read in stages: Text decodes, Dialect splits, Table parses, Columns interprets. */
@NullMarked
package dev.greenkhorn.internal.formats;

import org.jspecify.annotations.NullMarked;

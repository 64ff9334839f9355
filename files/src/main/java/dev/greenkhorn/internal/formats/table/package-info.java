/**
 * Reads text tables, such as CSV, in stages: {@code TextDecoder} decodes the bytes, {@code Dialect} splits the lines,
 * {@code Table} parses the cells, and {@code ColumnRoles} decides what each column is. Not part of the API.
 */
@NullMarked
package dev.greenkhorn.internal.formats.table;

import org.jspecify.annotations.NullMarked;

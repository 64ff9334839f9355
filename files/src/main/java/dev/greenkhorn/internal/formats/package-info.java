/**
 * The {@link dev.greenkhorn.internal.formats.FileFormat} interface, and the values that all formats share. Each format
 * has a package below this one, and the package {@code input} lists them. Not part of the API.
 */
@NullMarked
package dev.greenkhorn.internal.formats;

import org.jspecify.annotations.NullMarked;

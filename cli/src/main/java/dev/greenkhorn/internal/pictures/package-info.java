/** Charts as PNG files. They need no display. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.pictures;

import org.jspecify.annotations.NullMarked;

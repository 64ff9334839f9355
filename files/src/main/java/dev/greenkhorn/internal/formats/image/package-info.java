/** Reads PNG and JPEG images. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.formats.image;

import org.jspecify.annotations.NullMarked;

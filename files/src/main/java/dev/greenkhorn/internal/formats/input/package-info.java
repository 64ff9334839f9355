/** Opens an input file, detects its format and has that format read it. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.formats.input;

import org.jspecify.annotations.NullMarked;

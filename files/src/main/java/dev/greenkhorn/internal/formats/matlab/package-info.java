/** Reads MATLAB's MAT files up to version 7, and Octave's text files. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.formats.matlab;

import org.jspecify.annotations.NullMarked;

/** Reads arrays of numbers from JSON. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.formats.json;

import org.jspecify.annotations.NullMarked;

/** The oracle that the other engines are tested against. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.reference;

import org.jspecify.annotations.NullMarked;

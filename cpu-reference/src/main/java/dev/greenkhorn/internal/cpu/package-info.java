/** The tuned CPU engine. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.cpu;

import org.jspecify.annotations.NullMarked;

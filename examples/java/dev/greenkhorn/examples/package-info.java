/** Programs that use the library's public API. Each is one file, and needs none of the others. */
@NullMarked
package dev.greenkhorn.examples;

import org.jspecify.annotations.NullMarked;

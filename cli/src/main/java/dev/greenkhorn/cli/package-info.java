/** The command line. It uses only the public API of the library. */
@NullMarked
package dev.greenkhorn.cli;

import org.jspecify.annotations.NullMarked;

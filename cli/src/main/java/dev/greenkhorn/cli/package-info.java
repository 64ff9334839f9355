/** The command line's entry point. Commands use the flags in {@code option}, and both use {@code report}. */
@NullMarked
package dev.greenkhorn.cli;

import org.jspecify.annotations.NullMarked;

/** The flags, in groups that the subcommands share. Not part of the API. */
@NullMarked
package dev.greenkhorn.cli.option;

import org.jspecify.annotations.NullMarked;

/** The subcommands. Not part of the API. */
@NullMarked
package dev.greenkhorn.cli.command;

import org.jspecify.annotations.NullMarked;

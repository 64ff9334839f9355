package dev.greenkhorn.cli.command;

import java.io.PrintWriter;

/** One command, with its flags already parsed. */
public interface Subcommand {
    /**
     * Runs it, and returns the exit status.
     *
     * @param ownStreams whether the writers are the process's own streams
     */
    int run(PrintWriter out, PrintWriter err, boolean ownStreams);
}

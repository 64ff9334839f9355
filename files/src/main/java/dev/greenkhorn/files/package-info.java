/**
 * Files for Java programs: {@link dev.greenkhorn.files.InputReader} reads the inputs of a problem,
 * {@link dev.greenkhorn.files.SolutionFolder} stores a solution, and {@link dev.greenkhorn.files.CheckpointFile} saves
 * and resumes a solve. The command line reads and writes the same files by the same code.
 */
@NullMarked
package dev.greenkhorn.files;

import org.jspecify.annotations.NullMarked;

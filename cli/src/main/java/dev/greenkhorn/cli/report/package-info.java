/** Results and progress, as text, JSON and files. Not part of the API. */
@NullMarked
package dev.greenkhorn.cli.report;

import org.jspecify.annotations.NullMarked;

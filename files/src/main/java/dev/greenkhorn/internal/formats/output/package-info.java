/** What a run stores: checkpoints and the output folder. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.formats.output;

import org.jspecify.annotations.NullMarked;

/** What an engine does, and how one is chosen. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.engine;

import org.jspecify.annotations.NullMarked;

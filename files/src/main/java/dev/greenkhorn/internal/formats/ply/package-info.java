/** Reads PLY point clouds. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.formats.ply;

import org.jspecify.annotations.NullMarked;

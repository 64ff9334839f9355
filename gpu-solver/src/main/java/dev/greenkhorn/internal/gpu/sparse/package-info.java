/** A sparse cost on a device: its compressed rows, and the primitives over them. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.gpu.sparse;

import org.jspecify.annotations.NullMarked;

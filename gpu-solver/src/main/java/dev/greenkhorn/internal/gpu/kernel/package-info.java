/**
 * The kernels, which have one source for every runtime and precision, and what the host agrees with them. Not part of
 * the API.
 */
@NullMarked
package dev.greenkhorn.internal.gpu.kernel;

import org.jspecify.annotations.NullMarked;

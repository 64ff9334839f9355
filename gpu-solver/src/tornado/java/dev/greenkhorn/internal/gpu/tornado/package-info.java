/** The kernels and their TornadoVM wiring, compiled only against an SDK. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.gpu.tornado;

import org.jspecify.annotations.NullMarked;

/** The inner loops, in plain Java and on the Vector API. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.cpu.simd;

import org.jspecify.annotations.NullMarked;

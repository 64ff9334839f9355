/** The one matrix product of the CPU engine, and the squared distances that come from it. */
@NullMarked
package dev.greenkhorn.internal.cpu.product;

import org.jspecify.annotations.NullMarked;

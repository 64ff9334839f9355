/** The contract primitive on the CPU: matrix products in the log domain. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.cpu.contract;

import org.jspecify.annotations.NullMarked;

/** The contract primitive on a GPU runtime. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.gpu.contract;

import org.jspecify.annotations.NullMarked;

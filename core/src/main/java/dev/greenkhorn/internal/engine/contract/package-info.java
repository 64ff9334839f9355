/** The contract primitive: matrix products in the log domain, on tables that stay on a device. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.engine.contract;

import org.jspecify.annotations.NullMarked;

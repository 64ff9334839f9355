/** Greenkhorn on a caller's Spark session. */
@NullMarked
package dev.greenkhorn.spark;

import org.jspecify.annotations.NullMarked;

/** The engine over Apache Spark. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.spark;

import org.jspecify.annotations.NullMarked;

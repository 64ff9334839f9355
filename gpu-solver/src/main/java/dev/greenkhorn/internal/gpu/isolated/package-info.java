/**
 * Runs the OpenCL drivers in a JVM of their own, where the signal handlers that they install can harm nobody. Not part
 * of the API.
 */
@NullMarked
package dev.greenkhorn.internal.gpu.isolated;

import org.jspecify.annotations.NullMarked;

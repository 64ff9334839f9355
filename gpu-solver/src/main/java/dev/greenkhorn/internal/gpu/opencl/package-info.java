/** The direct OpenCL runtime, on LWJGL: it needs a driver, and no SDK. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.gpu.opencl;

import org.jspecify.annotations.NullMarked;

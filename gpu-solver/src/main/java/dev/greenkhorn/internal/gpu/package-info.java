/** The host's side of the GPU engines: it plans the work, and knows no GPU runtime. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.gpu;

import org.jspecify.annotations.NullMarked;

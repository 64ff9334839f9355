/** The latent grid's sums on a GPU runtime. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.gpu.latent;

import org.jspecify.annotations.NullMarked;

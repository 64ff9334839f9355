/** Chooses a device, checks it, and moves a solve off one that fails. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.engine.device;

import org.jspecify.annotations.NullMarked;

/** Which pairs a cost allows, and how much mass can flow over them. */
@NullMarked
package dev.greenkhorn.internal.geometry.flow;

import org.jspecify.annotations.NullMarked;

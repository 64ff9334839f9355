/** Reads the vertices of OBJ, OFF, STL, PCD and VTK files. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.formats.mesh;

import org.jspecify.annotations.NullMarked;

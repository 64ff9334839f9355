/** Reads HDF5 files, with those of AnnData, netCDF-4 and MATLAB 7.3, through jHDF. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.formats.hdf5;

import org.jspecify.annotations.NullMarked;

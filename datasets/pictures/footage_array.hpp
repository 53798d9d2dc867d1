#pragma once

#include "datasets/matrices/array_file.hpp"
#include "datasets/pictures/footage.hpp"

// From frames to a matrix, and from its parts back to frames.

namespace qpcp {

/// The frames as a float32 array with the axes thwc, less t for one picture and c for grey. It has
/// the declared shape until `footage` is decoded, and must not outlive that.
std::unique_ptr<ArrayFile> as_array_file(const Footage& footage);

/// `layout` is that of the array.
std::vector<Picture> frames_of(const AnyMatrix& part, const MatrixLayout& layout,
                               const PictureFormat& format);

/// With the absolute value of each sample, since a picture has no negative ones.
std::vector<Picture> absolute(std::vector<Picture> frames);

/// The modulus of each pixel, with a slice for each frame and a column for each of its rows.
arma::cube moduli_of(const std::vector<Picture>& frames);

/// Flags that are laid out likewise, as frames in black and white.
std::vector<Picture> frames_of(const arma::uchar_cube& mask);

}  // namespace qpcp

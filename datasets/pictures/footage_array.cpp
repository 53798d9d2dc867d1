#include "datasets/pictures/footage_array.hpp"

#include <fmt/format.h>
#include <cmath>
#include <numeric>

namespace qpcp {
namespace {

ArrayBytes bytes_of(std::vector<float>& samples) {
  return {nullptr, reinterpret_cast<char*>(samples.data()), nullptr, sizeof(float)};
}

class FootageArray final : public ArrayFile {
 public:
  explicit FootageArray(const Footage& footage) : footage_(footage) {
    const PictureFormat& format = footage.format();
    header = {{format.height, format.width}, {Element::Kind::floating, sizeof(float)}};
    axes = "hw";
    if (!footage.is_still()) {
      header.shape.insert(header.shape.begin(), footage.frame_count());
      axes->insert(0, "t");
    }
    if (format.colours > 1) {
      header.shape.push_back(format.colours);
      axes->push_back('c');
    }
    extension = ".npy";
    notes = footage.notes();
  }

  ArrayBytes read() override {
    const auto samples = std::make_shared<std::vector<float>>();
    samples->reserve(footage_.frame_count() * footage_.frames().front().samples.size());
    for (const Picture& frame : footage_.frames()) {
      samples->insert(samples->end(), frame.samples.begin(), frame.samples.end());
    }
    ArrayBytes bytes = bytes_of(*samples);
    bytes.owner = samples;
    return bytes;
  }

  [[nodiscard]] std::string locate(std::vector<std::size_t> index) const override {
    const std::size_t at = axes->find('h');
    return fmt::format("{}row {}, column {}", at > 0 ? fmt::format("frame {}, ", index[0]) : "",
                       index[at], index[at + 1]);
  }

  void write_like(const std::filesystem::path& file, const AnyMatrix& matrix,
                  const MatrixLayout& layout) const override {
    write_npy_file(file, header, matrix, layout);
  }

 private:
  const Footage& footage_;
};

}  // namespace

std::unique_ptr<ArrayFile> as_array_file(const Footage& footage) {
  return std::make_unique<FootageArray>(footage);
}

std::vector<Picture> frames_of(const AnyMatrix& part, const MatrixLayout& layout,
                               const PictureFormat& format) {
  const std::size_t samples = format.pixels() * format.colours;
  std::vector<Picture> frames(layout.numbers() / samples, {format, std::vector<float>(samples)});
  MatrixLayout slab = layout;
  slab.cols.extent /= frames.size();
  for (Picture& frame : frames) {
    to_array(part, slab, true, bytes_of(frame.samples));
    ++slab.cols.first;
  }
  return frames;
}

std::vector<Picture> absolute(std::vector<Picture> frames) {
  for (Picture& frame : frames) {
    for (float& sample : frame.samples) {
      sample = std::abs(sample);
    }
  }
  return frames;
}

arma::cube moduli_of(const std::vector<Picture>& frames) {
  const PictureFormat& format = frames.front().format;
  arma::cube moduli(format.width, format.height, frames.size());
  double* modulus = moduli.begin();
  for (const Picture& frame : frames) {
    for (std::size_t first = 0; first < frame.samples.size(); first += format.colours) {
      const float* pixel = &frame.samples[first];
      *modulus++ = std::sqrt(std::inner_product(pixel, pixel + format.colours, pixel, 0.0));
    }
  }
  return moduli;
}

std::vector<Picture> frames_of(const arma::uchar_cube& mask) {
  std::vector<Picture> frames(mask.n_slices, {{mask.n_cols, mask.n_rows}});
  const unsigned char* flag = mask.begin();
  for (Picture& frame : frames) {
    frame.samples.resize(frame.format.pixels());
    for (float& sample : frame.samples) {
      sample = *flag++ != 0 ? frame.format.white() : 0;
    }
  }
  return frames;
}

}  // namespace qpcp

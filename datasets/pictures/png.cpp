#include <png.h>
#include <csetjmp>
#include <cstring>
#include <stdexcept>

#include "datasets/pictures/exif.hpp"
#include "datasets/pictures/picture_file.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

// libpng's simplified interface would change the samples, by the file's gamma and alpha.

namespace qpcp {
namespace {

/// libpng's state for reading or writing one file.
class Png {
 public:
  enum class Direction { in, out };

  explicit Png(Direction direction) : direction_(direction) {
    const auto fail = [](png_structp failed, png_const_charp message) {
      *static_cast<std::string*>(png_get_error_ptr(failed)) = message;
      png_longjmp(failed, 1);
    };
    state = (direction == Direction::in ? png_create_read_struct : png_create_write_struct)(
        PNG_LIBPNG_VER_STRING, &error_, fail, [](png_structp, png_const_charp /*warning*/) {});
    info = png_create_info_struct(state);
    if (info == nullptr) {
      throw std::bad_alloc();
    }
  }
  ~Png() {
    if (direction_ == Direction::in) {
      png_destroy_read_struct(&state, &info, nullptr);
    } else {
      png_destroy_write_struct(&state, &info);
    }
  }
  Png(const Png&) = delete;
  Png& operator=(const Png&) = delete;

  /// Returns whether `calls` succeeded. libpng leaves them by a jump, so they must own nothing.
  template <typename Calls>
  bool attempt(const Calls& calls) {
    if (setjmp(png_jmpbuf(state)) != 0) {
      return false;
    }
    calls();
    return true;
  }

  [[nodiscard]] std::string error() const { return "libpng says: " + printable(error_); }

  png_structp state;
  png_infop info;

 private:
  Direction direction_;
  std::string error_;
};

void take_bytes(png_structp state, png_bytep to, std::size_t count) {
  auto& rest = *static_cast<std::string_view*>(png_get_io_ptr(state));
  // A chunk's header starts with its length, for which libpng may allocate before it reads on.
  const bool header = (png_get_io_state(state) & PNG_IO_CHUNK_HDR) != 0;
  const auto* from = reinterpret_cast<png_const_bytep>(rest.data());
  if (count > rest.size() || (header && count + png_get_uint_32(from) > rest.size())) {
    png_error(state, "the file is truncated");
  }
  std::memcpy(to, from, count);
  rest.remove_prefix(count);
}

void append_bytes(png_structp state, png_bytep from, std::size_t count) {
  static_cast<std::string*>(png_get_io_ptr(state))->append(reinterpret_cast<char*>(from), count);
}

std::vector<png_bytep> rows_of(std::string& bytes, std::size_t height) {
  std::vector<png_bytep> rows;
  for (std::size_t row = 0; row < height; ++row) {
    rows.push_back(reinterpret_cast<png_bytep>(&bytes[row * (bytes.size() / height)]));
  }
  return rows;
}

}  // namespace

StoredPicture read_png(const fs::path& file, Reading reading) {
  const std::string bytes = read_file(file);
  std::string_view rest = bytes;
  Png png(Png::Direction::in);
  const auto run = [&](const auto& calls) {
    if (!png.attempt(calls)) {
      throw InputError(file, "is damaged; " + png.error());
    }
  };
  run([&] {
    png_set_read_fn(png.state, &rest, take_bytes);
    png_read_info(png.state, png.info);
    png_set_expand(png.state);  // Palettes, fewer bits than 8, and a transparent colour.
    png_set_interlace_handling(png.state);
    png_read_update_info(png.state, png.info);
  });
  const int type = png_get_color_type(png.state, png.info);
  const PictureFormat format{
      png_get_image_height(png.state, png.info), png_get_image_width(png.state, png.info),
      (type & PNG_COLOR_MASK_COLOR) != 0 ? 3U : 1U, png_get_bit_depth(png.state, png.info),
      (type & PNG_COLOR_MASK_ALPHA) != 0};
  StoredPicture stored{{format}};
  png_uint_32 size = 0;
  if (png_bytep exif = nullptr; png_get_eXIf_1(png.state, png.info, &size, &exif) != 0) {
    stored.exif = std::string(kExifMark).append(reinterpret_cast<char*>(exif), size);
  }
  if (reading == Reading::pixels) {
    std::string samples(format.pixels() * format.pixel_bytes(), '\0');
    std::vector<png_bytep> rows = rows_of(samples, format.height);
    run([&] { png_read_image(png.state, rows.data()); });
    stored.picture = unpack_picture(format, samples);
  }
  return stored;
}

void write_png(const fs::path& file, const Picture& picture) {
  const PictureFormat& format = picture.format;
  std::string samples = pack_picture(picture);
  std::vector<png_bytep> rows = rows_of(samples, format.height);
  std::string bytes;
  Png png(Png::Direction::out);
  const bool encoded = png.attempt([&] {
    png_set_write_fn(png.state, &bytes, append_bytes, [](png_structp /*flushed*/) {});
    png_set_IHDR(png.state, png.info, static_cast<png_uint_32>(format.width),
                 static_cast<png_uint_32>(format.height), static_cast<int>(format.bits),
                 format.colours == 3 ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_rows(png.state, png.info, rows.data());
    png_write_png(png.state, png.info, PNG_TRANSFORM_IDENTITY, nullptr);
  });
  if (!encoded) {
    throw OutputError(file, png.error());
  }
  write_atomically(file, bytes);
}

}  // namespace qpcp

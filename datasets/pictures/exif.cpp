#include "datasets/pictures/exif.hpp"

#include <libexif/exif-data.h>
#include <algorithm>
#include <memory>

#include "base/io/bytes.hpp"
#include "datasets/pictures/file_kind.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"

namespace qpcp {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kLittleEndianTiff = "II*\0"sv;
constexpr std::string_view kBigEndianTiff = "MM\0*"sv;

/// After the mark comes the place of the first page. A page is a count of 12-byte fields, those
/// fields, and the place of the next page. In the block, the page follows at once, at byte 8.
std::string exif_of_tiff(const fs::path& file, const std::string& mark) {
  const bool big_endian = mark == kBigEndianTiff;
  const std::size_t page = unsigned_of(bytes_at(file, 4, 4), big_endian);
  const std::size_t size = 2 + 12 * unsigned_of(bytes_at(file, page, 2), big_endian);
  if (unsigned_of(bytes_at(file, page + size, 4), big_endian) != 0) {
    throw InputError(file, "is a TIFF of several pages; save them in a folder, a file for each");
  }
  return std::string(kExifMark).append(mark).append(big_endian ? "\0\0\0\x08"sv : "\x08\0\0\0"sv) +
         bytes_at(file, page, size + 4);
}

/// After 12 bytes come the chunks: a name, a size, and the data, padded to an even size.
std::string exif_of_webp(const fs::path& file) {
  constexpr std::size_t kLargestBlock = 1 << 16;
  std::size_t chunk = 12;
  for (std::string name; !(name = bytes_at(file, chunk, 4)).empty();) {
    const std::size_t size = unsigned_of(bytes_at(file, chunk + 4, 4), /*big_endian=*/false);
    if (name == "EXIF") {
      const std::string data = bytes_at(file, chunk + 8, std::min(size, kLargestBlock));
      return data.starts_with(kExifMark) ? data : std::string(kExifMark) + data;
    }
    chunk += 8 + size + size % 2;
  }
  return "";
}

}  // namespace

std::string read_exif(const fs::path& file) {
  if (const std::string mark = bytes_at(file, 0, 4);
      mark == kLittleEndianTiff || mark == kBigEndianTiff) {
    return exif_of_tiff(file, mark);
  }
  return bytes_at(file, 8, 4) == "WEBP" ? exif_of_webp(file) : "";
}

int orientation_in(const std::string& exif) {
  const std::unique_ptr<ExifData, void (*)(ExifData*)> data(
      exif_data_new_from_data(reinterpret_cast<const unsigned char*>(exif.data()),
                              static_cast<unsigned>(exif.size())),
      exif_data_unref);
  const ExifEntry* entry =
      data ? exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION) : nullptr;
  return entry != nullptr && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2
             ? exif_get_short(entry->data, exif_data_get_byte_order(data.get()))
             : 1;
}

}  // namespace qpcp

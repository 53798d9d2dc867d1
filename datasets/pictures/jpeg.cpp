#include <libexif/exif-loader.h>
#include <turbojpeg.h>
#include <memory>

#include "datasets/pictures/picture_file.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

std::string exif_of_jpeg(std::string& bytes) {
  const std::unique_ptr<ExifLoader, void (*)(ExifLoader*)> loader(exif_loader_new(),
                                                                  exif_loader_unref);
  exif_loader_write(loader.get(), reinterpret_cast<unsigned char*>(bytes.data()),
                    static_cast<unsigned>(bytes.size()));
  const unsigned char* block = nullptr;
  unsigned size = 0;
  exif_loader_get_buf(loader.get(), &block, &size);
  return block == nullptr ? "" : std::string(reinterpret_cast<const char*>(block), size);
}

}  // namespace

StoredPicture read_jpeg(const fs::path& file, Reading reading) {
  std::string bytes = read_file(file);
  const auto* jpeg = reinterpret_cast<const unsigned char*>(bytes.data());
  const std::unique_ptr<void, int (*)(tjhandle)> decoder(tjInitDecompress(), tjDestroy);
  // A warning fails too: it is all that a truncated file gets, with grey for what is lacking.
  const auto require = [&](bool succeeded) {
    if (!succeeded) {
      throw InputError(file, "is damaged, or an unusual JPEG; libjpeg says: " +
                                 printable(tjGetErrorStr2(decoder.get())));
    }
  };
  int width = 0;
  int height = 0;
  int subsampling = 0;
  int space = 0;
  require(tjDecompressHeader3(decoder.get(), jpeg, bytes.size(), &width, &height, &subsampling,
                              &space) == 0 &&
          width > 0);
  if (space == TJCS_CMYK || space == TJCS_YCCK) {
    throw InputError(file, "has the four colours of print, CMYK; save it as RGB");
  }
  const bool grey = space == TJCS_GRAY;
  const PictureFormat format{static_cast<std::size_t>(height), static_cast<std::size_t>(width),
                             grey ? 1U : 3U};
  StoredPicture stored{{format}, exif_of_jpeg(bytes)};
  if (reading == Reading::pixels) {
    std::string samples(format.pixels() * format.pixel_bytes(), '\0');
    require(tjDecompress2(decoder.get(), jpeg, bytes.size(),
                          reinterpret_cast<unsigned char*>(samples.data()), width, 0, height,
                          grey ? TJPF_GRAY : TJPF_RGB, TJFLAG_STOPONWARNING) == 0);
    stored.picture = unpack_picture(format, samples);
  }
  return stored;
}

}  // namespace qpcp

#include "qpcp/audio/encoder.hpp"

#include <sndfile.h>
#include <algorithm>
#include <memory>
#include <stdexcept>

#include "base/audio/channel_order.hpp"

namespace qpcp {
namespace {

/// A file in memory for libsndfile to write, so that it can then be saved atomically.
struct MemoryFile {
  std::string bytes;
  sf_count_t position = 0;

  static MemoryFile& from(void* self) { return *static_cast<MemoryFile*>(self); }

  static sf_count_t length(void* self) { return static_cast<sf_count_t>(from(self).bytes.size()); }

  static sf_count_t tell(void* self) { return from(self).position; }

  static sf_count_t seek(sf_count_t offset, int whence, void* self) {
    const sf_count_t origin = whence == SEEK_CUR ? tell(self) : 0;
    return from(self).position = offset + (whence == SEEK_END ? length(self) : origin);
  }

  static sf_count_t write(const void* data, sf_count_t count, void* self) {
    MemoryFile& file = from(self);
    file.bytes.resize(static_cast<std::size_t>(std::max(length(self), file.position + count)));
    std::copy_n(static_cast<const char*>(data), count, file.bytes.begin() + file.position);
    file.position += count;
    return count;
  }
};

std::string encode_as(const Signal& signal, int format) {
  MemoryFile memory;
  SF_VIRTUAL_IO io{MemoryFile::length, MemoryFile::seek, nullptr, MemoryFile::write,
                   MemoryFile::tell};
  SF_INFO header{};
  header.samplerate = signal.rate;
  header.channels = static_cast<int>(signal.channels.size());
  header.format = format;
  std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> file(
      sf_open_virtual(&io, SFM_WRITE, &header, &memory), sf_close);
  const auto fail = [&] {
    throw std::runtime_error(std::string("cannot encode audio: ") + sf_strerror(file.get()));
  };
  if (!file) {
    fail();
  }
  // The peak chunk holds the time of writing, which would make equal audio differ.
  sf_command(file.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);

  const internal::ChannelOrder order = internal::wav_order(file.get(), header);
  std::vector<const Samples*> stored(signal.channels.size());
  for (std::size_t channel = 0; channel < stored.size(); ++channel) {
    stored[order.empty() ? channel : order[channel]] = &signal.channels[channel];
  }

  constexpr std::size_t kBlockFrames = 4096;
  Samples block;
  for (std::size_t first = 0; first < signal.frames(); first += kBlockFrames) {
    block.clear();
    for (std::size_t i = first; i < std::min(signal.frames(), first + kBlockFrames); ++i) {
      for (const Samples* channel : stored) {
        block.push_back((*channel)[i]);
      }
    }
    const auto count = static_cast<sf_count_t>(block.size());
    if (sf_write_double(file.get(), block.data(), count) != count) {
      fail();
    }
  }
  file.reset();  // Completes the header.
  return std::move(memory.bytes);
}

}  // namespace

std::string encode_wav(const Signal& signal) {
  return encode_as(signal, int{SF_FORMAT_WAV} | SF_FORMAT_FLOAT);
}

std::string encode_vorbis(const Signal& signal) {
  return encode_as(signal, int{SF_FORMAT_OGG} | SF_FORMAT_VORBIS);
}

}  // namespace qpcp

#include "base/audio/channel_order.hpp"

#include <array>
#include <map>
#include <string_view>

namespace qpcp::internal {
namespace {

using Orders = std::map<int, ChannelOrder>;

/// By the number of channels. Opus follows Vorbis.
const Orders kVorbisOrders{
    {3, {0, 2, 1}},                 // L C R
    {5, {0, 2, 1, 3, 4}},           // L C R Ls Rs
    {6, {0, 2, 1, 5, 3, 4}},        // L C R Ls Rs LFE
    {7, {0, 2, 1, 6, 5, 3, 4}},     // L C R Ls Rs Cs LFE
    {8, {0, 2, 1, 7, 5, 6, 3, 4}},  // L C R Ls Rs Lb Rb LFE
};

/// By the number of a Core Audio layout, which CAF and AIFF may state.
const Orders kAppleOrders{
    {114, {1, 2, 0}},                 // C L R
    {116, {1, 2, 0, 3}},              // C L R Cs
    {118, {0, 1, 4, 2, 3}},           // L R Ls Rs C
    {119, {0, 2, 1, 3, 4}},           // L C R Ls Rs
    {120, {1, 2, 0, 3, 4}},           // C L R Ls Rs
    {122, {0, 1, 4, 5, 2, 3}},        // L R Ls Rs C LFE
    {123, {0, 2, 1, 5, 3, 4}},        // L C R Ls Rs LFE
    {124, {1, 2, 0, 5, 3, 4}},        // C L R Ls Rs LFE
    {127, {3, 4, 0, 7, 5, 6, 1, 2}},  // C Lc Rc L R Ls Rs LFE
    {128, {0, 1, 2, 3, 6, 7, 4, 5}},  // L R C LFE Ls Rs Lb Rb
    {142, {1, 2, 0, 6, 3, 4, 5}},     // C L R Ls Rs Cs LFE
};

/// Apple Lossless has one layout for each number of channels.
constexpr std::array kAlacLayouts{0, 0, 0, 114, 116, 120, 124, 142, 127};

ChannelOrder order_in(const Orders& orders, int key, int channels) {
  const auto found = orders.find(key);
  return found != orders.end() && std::ssize(found->second) == channels ? found->second
                                                                        : ChannelOrder{};
}

/// From the chunk itself: libsndfile's own channel map is garbage if that precedes the header.
int stated_layout(SNDFILE* file, std::string_view chunk_name) {
  SF_CHUNK_INFO chunk{};
  chunk.id_size = static_cast<unsigned>(chunk_name.copy(chunk.id, chunk_name.size()));
  std::array<unsigned char, 2> number{};  // Big-endian.
  if (const SF_CHUNK_ITERATOR* found = sf_get_chunk_iterator(file, &chunk)) {
    chunk.data = number.data();
    chunk.datalen = number.size();
    sf_get_chunk_data(found, &chunk);
  }
  return number[0] << 8 | number[1];
}

}  // namespace

ChannelOrder wav_order(SNDFILE* file, const SF_INFO& header) {
  const int channels = header.channels;
  const int container = header.format & SF_FORMAT_TYPEMASK;
  const int codec = header.format & SF_FORMAT_SUBMASK;
  if (container == SF_FORMAT_OGG) {
    return order_in(kVorbisOrders, channels, channels);
  }
  if (codec >= SF_FORMAT_ALAC_16 && codec <= SF_FORMAT_ALAC_32 &&
      channels < std::ssize(kAlacLayouts)) {
    return order_in(kAppleOrders, kAlacLayouts.at(channels), channels);
  }
  if (container == SF_FORMAT_CAF || container == SF_FORMAT_AIFF) {
    const int layout = stated_layout(file, container == SF_FORMAT_CAF ? "chan" : "CHAN");
    return order_in(kAppleOrders, layout, channels);
  }
  return {};
}

}  // namespace qpcp::internal

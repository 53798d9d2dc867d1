#include "datasets/matrices/mat_stream.hpp"

#include <zlib.h>
#include <algorithm>
#include <bit>

#include "base/io/bytes.hpp"
#include "qpcp/compute/buffer.hpp"
#include "qpcp/io/files.hpp"

namespace qpcp {

constexpr std::size_t kMatPieceBytes = 1 << 16;

MatStream::MatStream(fs::path file, std::size_t position, bool big_endian)
    : file_(std::move(file)),
      input_(file_, std::ios::binary),
      big_endian_(big_endian),
      left_(fs::file_size(file_)) {
  require(position <= left_);
  input_.seekg(static_cast<std::streamoff>(position));
  left_ -= position;
}

void MatStream::enter(std::size_t bytes, bool compressed) {
  left_ = std::min(left_, bytes);
  if (compressed) {
    inflater_.reset(new z_stream{}, [](z_stream* stream) {
      inflateEnd(stream);
      delete stream;
    });
    require(inflateInit(inflater_.get()) == Z_OK);
  }
}

void MatStream::expect(double bytes) const {
  constexpr double kMostInflation = 1032;  // The limit of zlib's format.
  require(bytes <=
          static_cast<double>(left_ + deflated_.size()) * (inflater_ ? kMostInflation : 1));
}

std::string MatStream::take(std::size_t count) {
  require(count <= kMatPieceBytes);
  taken_ += count;
  if (!inflater_) {
    return stored(count);
  }
  std::string bytes(count, '\0');
  require(inflate_into(bytes));
  return bytes;
}

void MatStream::take_numbers(Element stored, std::size_t count, double* numbers) {
  stored.swapped = big_endian_ != (std::endian::native == std::endian::big);
  for (std::size_t done = 0; done < count;) {
    const std::size_t piece = std::min(count - done, kMatPieceBytes / stored.bytes);
    decode_elements(stored, piece, take(piece * stored.bytes).data(), stored.bytes, numbers + done,
                    1);
    done += piece;
  }
}

/// It grows as the numbers come, since a damaged file may declare any count.
std::vector<double> MatStream::take_numbers(Element stored, std::size_t count) {
  std::vector<double> numbers;
  while (numbers.size() < count) {
    const std::size_t piece = std::min(count - numbers.size(), kMatPieceBytes);
    numbers.resize(numbers.size() + piece);
    take_numbers(stored, piece, &numbers[numbers.size() - piece]);
  }
  return numbers;
}

void MatStream::skip_to(std::size_t taken) {
  require(taken >= taken_);
  while (taken_ < taken) {
    take(std::min(taken - taken_, kMatPieceBytes));
  }
}

void MatStream::finish() {
  for (std::string piece(kMatPieceBytes, '\0'); inflater_ && inflate_into(piece);) {
  }
}

std::uint32_t MatStream::word_at(std::string_view bytes, std::size_t at) const {
  require(at + 4 <= bytes.size());
  return static_cast<std::uint32_t>(unsigned_of(bytes.substr(at, 4), big_endian_));
}

void MatStream::require(bool condition) const {
  if (!condition) {
    throw DamagedMat(file_, "a variable is cut short or malformed, or fails its checksum");
  }
}

std::string MatStream::stored(std::size_t count) {
  std::string bytes(count, '\0');
  require(count <= left_ && input_.read(bytes.data(), std::ssize(bytes)));
  left_ -= count;
  return bytes;
}

bool MatStream::inflate_into(std::string& bytes) {
  inflater_->next_out = reinterpret_cast<Bytef*>(bytes.data());
  inflater_->avail_out = static_cast<uInt>(bytes.size());
  while (inflater_->avail_out > 0 && !inflated_all_) {
    if (inflater_->avail_in == 0) {
      deflated_ = stored(std::min(left_, kMatPieceBytes));
      inflater_->next_in = reinterpret_cast<Bytef*>(deflated_.data());
      inflater_->avail_in = static_cast<uInt>(deflated_.size());
    }
    const int status = inflate(inflater_.get(), Z_NO_FLUSH);
    inflated_all_ = status != Z_OK;
    require(status == Z_OK || status == Z_STREAM_END ||
            status == Z_BUF_ERROR);  // Or no more input.
  }
  return inflater_->avail_out == 0;
}

ArrayBytes room_for_doubles(const MatVariable& variable) {
  const std::size_t part = static_cast<std::size_t>(variable.entries()) * sizeof(double);
  const auto buffer = std::make_shared<Buffer>();
  char* real = buffer->reserve<char>(variable.header.complex ? 2 * part : part);
  return {buffer, real, variable.header.complex ? real + part : nullptr, sizeof(double), Element{}};
}

}  // namespace qpcp

// A file of version 5 is a header and then elements, each a tag and its bytes. A variable is an
// element, perhaps compressed, that holds the elements flags, shape, name, real and imaginary part.

#include <fmt/format.h>
#include <matio.h>
#include <zlib.h>
#include <algorithm>
#include <cstdint>
#include <fstream>

#include "qpcp/io/files.hpp"
#include "qpcp/matrices/array_file.hpp"
#include "qpcp/matrices/mat_variable.hpp"

namespace qpcp {
namespace {

constexpr std::size_t kMat5Alignment = 8;

struct Mat5Tag {
  std::uint32_t type = 0;
  std::size_t bytes = 0;
  std::size_t padding = 0;
};

/// The bytes of one variable, inflated if need be. Reading past their end throws.
class Mat5Variable {
 public:
  /// Starts at the variable's own tag, and goes on to its flags.
  Mat5Variable(fs::path file, std::size_t position, bool big_endian)
      : file_(std::move(file)), input_(file_, std::ios::binary), big_endian_(big_endian) {
    input_.seekg(static_cast<std::streamoff>(position));
    const Mat5Tag outer = next_tag();
    left_ = outer.bytes;
    end = position + kMat5Alignment + outer.bytes;
    if (outer.type == MAT_T_COMPRESSED) {
      inflater_.reset(new z_stream{});
      require(inflateInit(inflater_.get()) == Z_OK);
      next_tag();
    }
  }

  Mat5Tag next_tag() {
    const std::uint32_t first = word_at(take(4), 0);
    if (const std::size_t bytes = first >> 16; bytes != 0) {  // Up to four bytes share the tag.
      require(bytes <= 4);
      return {first & 0xFFFF, bytes, 4 - bytes};
    }
    const std::size_t bytes = word_at(take(4), 0);
    return {first, bytes, (kMat5Alignment - bytes % kMat5Alignment) % kMat5Alignment};
  }

  /// The bytes of a short element.
  std::string next_element() {
    const Mat5Tag tag = next_tag();
    require(tag.bytes <= kPieceBytes);
    return take(tag.bytes + tag.padding).substr(0, tag.bytes);
  }

  void skip(std::size_t bytes) {
    if (!inflater_ && bytes > 1) {  // Reading the last byte shows that the file has them all.
      require(bytes <= left_);
      input_.seekg(static_cast<std::streamoff>(bytes - 1), std::ios::cur);
      left_ -= bytes - 1;
      bytes = 1;
    }
    while (bytes > 0) {
      bytes -= take(std::min(bytes, kPieceBytes)).size();
    }
  }

  /// Inflates what is left, so that zlib tests its checksum. Some of MATLAB's own files have none.
  void finish() {
    for (std::string piece(kPieceBytes, '\0'); inflater_ && inflate_into(piece);) {
    }
  }

  [[nodiscard]] std::uint32_t word_at(std::string_view bytes, std::size_t at) const {
    require(at + 4 <= bytes.size());
    std::uint32_t word = 0;
    for (std::size_t i = 0; i < 4; ++i) {
      word = word << 8 | static_cast<unsigned char>(bytes[at + (big_endian_ ? i : 3 - i)]);
    }
    return word;
  }

  std::size_t end = 0;  ///< Where the next variable starts in the file.

 private:
  static constexpr std::size_t kPieceBytes = 1 << 16;

  void require(bool condition) const {
    if (!condition) {
      throw DamagedMat(file_, "a variable is cut short, or fails its checksum");
    }
  }

  std::string stored(std::size_t count) {
    std::string bytes(count, '\0');
    require(count <= left_ && input_.read(bytes.data(), std::ssize(bytes)));
    left_ -= count;
    return bytes;
  }

  /// Returns whether all of `bytes` was filled.
  bool inflate_into(std::string& bytes) {
    inflater_->next_out = reinterpret_cast<Bytef*>(bytes.data());
    inflater_->avail_out = static_cast<uInt>(bytes.size());
    while (inflater_->avail_out > 0 && status_ != Z_STREAM_END) {
      if (inflater_->avail_in == 0) {
        deflated_ = stored(std::min(left_, kPieceBytes));
        inflater_->next_in = reinterpret_cast<Bytef*>(deflated_.data());
        inflater_->avail_in = static_cast<uInt>(deflated_.size());
      }
      status_ = inflate(inflater_.get(), Z_NO_FLUSH);
      if (status_ == Z_BUF_ERROR) {  // The input is used up.
        break;
      }
      require(status_ == Z_OK || status_ == Z_STREAM_END);
    }
    return inflater_->avail_out == 0;
  }

  std::string take(std::size_t count) {
    if (!inflater_) {
      return stored(count);
    }
    std::string bytes(count, '\0');
    require(inflate_into(bytes));
    return bytes;
  }

  fs::path file_;
  std::ifstream input_;
  bool big_endian_;
  std::size_t left_ = kMat5Alignment;  // Of the variable's bytes in the file.
  std::unique_ptr<z_stream, void (*)(z_stream*)> inflater_{nullptr, [](z_stream* stream) {
                                                             inflateEnd(stream);
                                                             delete stream;
                                                           }};
  int status_ = Z_OK;
  std::string deflated_;
};

void check_parts(Mat5Variable& variable, const MatVariable& declared, const fs::path& file) {
  std::size_t padding = 0;  // That after the last part is often left out.
  for (int part = declared.header.complex ? 2 : 1; part > 0; --part) {
    variable.skip(padding);
    const Mat5Tag tag = variable.next_tag();
    const bool numeric = tag.type >= MAT_T_INT8 && tag.type <= MAT_T_UINT64;
    const std::size_t width = numeric ? Mat_SizeOf(static_cast<matio_types>(tag.type)) : 0;
    const std::size_t stored = width == 0 ? 0 : tag.bytes / width;
    if (static_cast<double>(stored) != declared.entries()) {
      throw DamagedMat(file, fmt::format("{} has {:.0f} entries, but stores {}",
                                         declared.describe(), declared.entries(), stored));
    }
    variable.skip(tag.bytes);
    padding = tag.padding;
  }
  variable.finish();
}

}  // namespace

void check_mat5_variable(const fs::path& file, const std::string& name) {
  const std::string header = first_bytes(file);
  for (std::size_t position = header.size();;) {
    Mat5Variable variable(file, position, header.back() == 'I');
    const std::uint32_t flags = variable.word_at(variable.next_element(), 0);
    if (const std::uint32_t type = flags & 0xFF; type >= MAT_C_DOUBLE && type <= MAT_C_UINT64) {
      MatVariable declared{name, {{}, {}, (flags & MAT_F_COMPLEX) != 0}, MatKind::full};
      const std::string shape = variable.next_element();
      for (std::size_t at = 0; at < shape.size(); at += 4) {
        declared.header.shape.push_back(variable.word_at(shape, at));
      }
      if (const std::string found = variable.next_element();
          found.substr(0, found.find('\0')) == name) {
        return check_parts(variable, declared, file);
      }
    }
    position = variable.end;
  }
}

}  // namespace qpcp

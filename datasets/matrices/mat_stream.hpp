#pragma once

#include <cstdint>
#include <fstream>
#include <memory>
#include <string>

#include "datasets/matrices/mat_variable.hpp"

struct z_stream_s;

namespace qpcp {

/// Reads on from one place in a .mat file of version 4 to 7. Going past the end throws DamagedMat.
class MatStream {
 public:
  MatStream(std::filesystem::path file, std::size_t position, bool big_endian);

  /// From here on, there are only this many of the file's bytes, which may have to be inflated.
  void enter(std::size_t bytes, bool compressed);

  /// Throws unless that many bytes could still come. To be asked before making room for them.
  void expect(double bytes) const;

  std::string take(std::size_t count);
  std::uint32_t take_word() { return word_at(take(4), 0); }
  void take_numbers(Element stored, std::size_t count, double* numbers);
  std::vector<double> take_numbers(Element stored, std::size_t count);

  /// The bytes that were taken so far, after any inflating.
  [[nodiscard]] std::size_t taken() const { return taken_; }
  void skip_to(std::size_t taken);

  /// Inflates what is left, so that zlib tests its checksum. Some of MATLAB's own files have none.
  void finish();

  [[nodiscard]] std::uint32_t word_at(std::string_view bytes, std::size_t at) const;

  void require(bool condition) const;

 private:
  std::string stored(std::size_t count);
  /// Returns whether all of `bytes` was filled.
  bool inflate_into(std::string& bytes);

  std::filesystem::path file_;
  std::ifstream input_;
  bool big_endian_;
  std::size_t left_;  ///< Of the file's bytes.
  std::size_t taken_ = 0;
  std::shared_ptr<z_stream_s> inflater_;
  bool inflated_all_ = false;
  std::string deflated_;
};

/// Room for a variable's entries as doubles: all the real parts, then any imaginary ones.
ArrayBytes room_for_doubles(const MatVariable& variable);

}  // namespace qpcp

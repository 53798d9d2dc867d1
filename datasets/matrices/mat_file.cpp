#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <numeric>
#include <utility>

#include "datasets/matrices/array_file.hpp"
#include "datasets/matrices/mat_variable.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// From version 5, the header ends in a version number and "MI", as 16-bit words.
std::vector<MatVariable> list_variables(const fs::path& file) {
  using namespace std::string_view_literals;
  const std::string header = first_bytes(file);
  const std::string mark = header.substr(std::min(header.size(), kFirstBytes - 4));
  if (mark == "\0\2IM"sv || mark == "\2\0MI"sv) {
    return list_mat73(file);
  }
  return mark == "\0\1IM"sv || mark == "\1\0MI"sv ? list_mat5(file, mark.back() == 'I')
                                                  : list_mat4(file);
}

/// Scalars and vectors, such as a frame's size or a rate, are often saved beside the data.
bool is_matrix(const MatVariable& variable) {
  return std::ranges::count_if(variable.header.shape,
                               [](std::size_t extent) { return extent > 1; }) >= 2;
}

class MatFile final : public ArrayFile {
 public:
  MatFile(const fs::path& file, const std::optional<std::string>& name) {
    choose_variable(file, name);
    variable_.check();
    header = variable_.header;
    extension = ".mat";
    frame_habit = FrameAxis::last;
  }

  ArrayBytes read() override { return variable_.read(); }

  [[nodiscard]] std::string locate(std::vector<std::size_t> index) const override {
    for (std::size_t& position : index) {
      ++position;
    }
    return fmt::format("{}({})", printable(variable_.name), fmt::join(index, ", "));
  }

  void write_like(const fs::path& file, const AnyMatrix& matrix,
                  const MatrixLayout& layout) const override {
    write_mat_file(file, header, matrix, layout);
  }

 private:
  void choose_variable(const fs::path& file, const std::optional<std::string>& name) {
    std::vector<std::string> all;
    std::size_t candidates = 0;
    for (MatVariable& next : list_variables(file)) {
      all.push_back(next.describe());
      if (next.kind == MatKind::full && (name ? *name == next.name : is_matrix(next))) {
        ++candidates;
        variable_ = std::move(next);
      }
    }
    if (candidates != 1) {
      const std::string lack =
          name ? fmt::format("has no array named '{}'", printable(*name)) : "has no matrix";
      throw InputError(
          file,
          fmt::format("{}; it holds {}",
                      candidates == 0 ? lack : "has several matrices, so name one with --variable",
                      all.empty() ? "nothing" : join(all, ", ")));
    }
    if (!name && all.size() > 1) {
      notes.push_back(fmt::format("took {}, the only matrix among {}", printable(variable_.name),
                                  join(all, ", ")));
    }
  }

  MatVariable variable_;
};

}  // namespace

double MatVariable::entries() const {
  return std::accumulate(
      header.shape.begin(), header.shape.end(), 1.0,
      [](double count, std::size_t extent) { return count * static_cast<double>(extent); });
}

std::string MatVariable::describe() const {
  std::vector<std::string> facts;
  if (!header.shape.empty()) {
    facts.push_back(fmt::format("{}", fmt::join(header.shape, "×")));
  }
  if (kind != MatKind::full) {
    facts.emplace_back(kind == MatKind::sparse ? "sparse: convert it with full()"
                                               : "not an array of numbers");
  }
  return fmt::format("{} ({})", printable(name), join(facts, ", "));
}

std::unique_ptr<ArrayFile> open_mat_file(const fs::path& file, const ArrayFileOptions& options) {
  return std::make_unique<MatFile>(file, options.variable);
}

}  // namespace qpcp

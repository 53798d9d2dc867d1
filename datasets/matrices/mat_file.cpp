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

/// Of a name that is saved twice, as by Octave's `save -append`, the last counts.
std::vector<MatVariable> without_repeats(std::vector<MatVariable> variables,
                                         std::vector<std::string>& notes) {
  std::vector<MatVariable> kept;
  for (MatVariable& variable : variables) {
    if (std::erase_if(kept, [&](const MatVariable& other) { return other.name == variable.name; }) >
        0) {
      notes.push_back(
          fmt::format("{} is saved more than once, and the last counts", printable(variable.name)));
    }
    kept.push_back(std::move(variable));
  }
  return kept;
}

/// Each struct's fields take its place, under names such as data.X.
std::vector<MatVariable> with_fields(std::vector<MatVariable> variables) {
  constexpr std::size_t kMostVariables = 1000;  // A damaged struct may hold itself.
  for (std::size_t at = 0, opened = 0;
       at < variables.size() && opened + variables.size() < kMostVariables;) {
    if (!variables[at].fields) {
      ++at;
      continue;
    }
    std::vector<MatVariable> fields = variables[at].fields();
    for (MatVariable& field : fields) {
      field.name = variables[at].name + '.' + field.name;
    }
    variables.insert(variables.erase(variables.begin() + static_cast<std::ptrdiff_t>(at)),
                     fields.begin(), fields.end());
    ++opened;
  }
  return variables;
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
    const auto wanted = [&](const MatVariable& variable) {
      return name ? *name == variable.name : is_matrix(variable);
    };
    // Sparse matrices and structs' fields count only if no full array will do.
    std::vector<MatVariable> variables = without_repeats(list_variables(file), notes);
    const bool has_full = std::ranges::any_of(variables, [&](const MatVariable& variable) {
      return variable.kind == MatKind::full && wanted(variable);
    });
    std::vector<std::string> all;
    std::size_t candidates = 0;
    for (MatVariable& next : has_full ? variables : with_fields(variables)) {
      all.push_back(next.describe());
      if ((next.kind == MatKind::full || (next.kind == MatKind::sparse && !has_full)) &&
          wanted(next)) {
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
    if (variable_.kind == MatKind::sparse) {
      notes.emplace_back(
          "took the sparse matrix's unstored entries as zeros; --missing 0 takes them as gaps");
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
    facts.emplace_back(kind == MatKind::sparse ? "sparse" : "not an array of numbers");
  }
  return fmt::format("{} ({})", printable(name), join(facts, ", "));
}

std::unique_ptr<ArrayFile> open_mat_file(const fs::path& file, const ArrayFileOptions& options) {
  return std::make_unique<MatFile>(file, options.variable);
}

}  // namespace qpcp

#include <fmt/format.h>
#include <algorithm>
#include <iterator>

#include "datasets/matrices/array_file.hpp"
#include "datasets/matrices/sheet_region.hpp"
#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

class CsvFile final : public ArrayFile {
 public:
  CsvFile(const fs::path& file, const ArrayFileOptions& options) {
    try {
      sheet_ = parse_sheet(read_text(file), options.decimal, options.takes_gaps);
      region_ = find_matrix(sheet_, options);
    } catch (const std::invalid_argument& error) {
      throw InputError(file, error.what());
    }
    header = {.shape = {region_.end_row - region_.first_row, region_.cols.size()}};
    extension = ".csv";
    notes = region_.notes;
    if (sheet_.decimal == DecimalMark::comma && !options.decimal) {
      notes.emplace_back("took commas for decimal marks");
    }
  }

  /// Keeps only the numbers outside the matrix, which are written back as labels.
  ArrayBytes read() override {
    const auto numbers = std::make_shared<std::vector<double>>();
    numbers->reserve(header.shape[0] * header.shape[1]);
    for (std::size_t row = 0; row < sheet_.rows.size(); ++row) {
      for_each_cell(row, [&](std::size_t cell, std::optional<std::size_t> matrix_col) {
        if (matrix_col) {
          numbers->push_back(sheet_.value(sheet_.rows[row], region_.cols[*matrix_col]));
        } else if (sheet_.kinds[cell] == Sheet::Kind::number) {
          sheet_.texts.emplace(cell, spelled(sheet_.values[cell]));
        }
      });
    }
    sheet_.values = std::vector<double>();
    return {numbers, reinterpret_cast<char*>(numbers->data()), nullptr, sizeof(double)};
  }

  [[nodiscard]] std::string locate(std::vector<std::size_t> index) const override {
    return fmt::format("line {}, column {}", sheet_.rows[region_.first_row + index[0]].line,
                       region_.cols[index[1]] + 1);
  }

  /// The same headings and labels around other numbers, which are real even under --field complex.
  /// Totals and footers would no longer hold.
  void write_like(const fs::path& file, const AnyMatrix& matrix,
                  const MatrixLayout& layout) const override {
    std::vector<double> numbers(layout.numbers());
    to_array(matrix, layout, false,
             {nullptr, reinterpret_cast<char*>(numbers.data()), nullptr, sizeof(double)});
    std::vector<std::string> lines(region_.end_row);
    parallel_for(lines.size(), [&](std::size_t row) { lines[row] = line_of(row, numbers); });
    std::string text(marked_ ? kUtf8Mark : "");
    for (std::string& line : lines) {
      text += std::exchange(line, {});
    }
    write_atomically(file, text);
  }

 private:
  /// Numbers are ASCII in every 8-bit encoding, so only wide ones are decoded.
  std::string read_text(const fs::path& file) {
    // The text, its numbers, and the results' longer text must all fit.
    std::string bytes =
        read_file(file, static_cast<std::size_t>(std::min(available_memory(), 1e15) / 4));
    marked_ = bytes.starts_with(kUtf8Mark);
    if (bytes.find('\0') != std::string::npos) {
      marked_ = true;
      try {
        bytes = decode_text(bytes);
      } catch (const InputError&) {
        throw InputError(file, "is not a .npy, MATLAB or CSV file");
      }
    }
    while (bytes.starts_with(kUtf8Mark)) {
      bytes.erase(0, kUtf8Mark.size());
    }
    bytes.erase(bytes.find_last_not_of('\x1A') + 1);  // How DOS ended a file.
    if (lowercase(bytes.substr(0, 4)) == "sep=") {    // A hint to Excel, which takes a line.
      bytes.erase(0, bytes.find_first_of("\r\n"));
    }
    return bytes;
  }

  /// Passes `visit` the index of each cell of a row and, if it is in the matrix, its column there.
  /// A short row's lacking entries are visited too, with an index that is not theirs.
  template <typename Visit>
  void for_each_cell(std::size_t row, const Visit& visit) const {
    const bool inside = row >= region_.first_row && row < region_.end_row;
    std::size_t next = inside ? 0 : region_.cols.size();
    for (std::size_t col = 0; col < sheet_.rows[row].size; ++col) {
      const bool entry = next < region_.cols.size() && region_.cols[next] == col;
      visit(sheet_.rows[row].first + col, entry ? std::optional(next++) : std::nullopt);
    }
    for (; next < region_.cols.size(); ++next) {
      visit(0, next);
    }
  }

  [[nodiscard]] std::string spelled(double value) const {
    std::string text = fmt::to_string(value);
    std::replace(text.begin(), text.end(), '.', character_of(sheet_.decimal));
    return text;
  }

  [[nodiscard]] std::string line_of(std::size_t row, const std::vector<double>& numbers) const {
    const bool semicolons = sheet_.delimiter == ';' || sheet_.decimal == DecimalMark::comma;
    std::string line;
    for_each_cell(row, [&](std::size_t cell, std::optional<std::size_t> matrix_col) {
      if (matrix_col) {
        line += spelled(numbers[(row - region_.first_row) * region_.cols.size() + *matrix_col]);
      } else if (sheet_.kinds[cell] != Sheet::Kind::empty) {
        const std::string& label = sheet_.texts.at(cell);
        const bool plain = label.find_first_not_of("0123456789.-e") == std::string::npos;
        line += plain && sheet_.kinds[cell] == Sheet::Kind::number ? label : csv_text(label);
      }
      line += semicolons ? ';' : ',';
    });
    line.back() = '\n';
    return line;
  }

  Sheet sheet_;
  SheetRegion region_;
  bool marked_ = false;  ///< Excel reads UTF-8 only after a byte-order mark.
};

}  // namespace

std::unique_ptr<ArrayFile> open_csv_file(const fs::path& file, const ArrayFileOptions& options) {
  return std::make_unique<CsvFile>(file, options);
}

}  // namespace qpcp

// In a file of version 7.3, a full array is a dataset of the root group, with its axes reversed
// and its type in the attribute MATLAB_class. A struct is a group of such variables, and a sparse
// matrix a group of its rows `ir`, its columns' starts `jc` and its `data`. One changed byte can
// crash HDF5, so only child processes call it.

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <hdf5.h>
#include <sys/file.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>
#include <iterator>
#include <map>
#include <sstream>

#include "datasets/matrices/child_process.hpp"
#include "datasets/matrices/mat_variable.hpp"
#include "qpcp/compute/memory.hpp"
#include "qpcp/io/descriptor.hpp"
#include "qpcp/io/files.hpp"

namespace qpcp {
namespace {

/// Thrown for any failure of HDF5.
struct Hdf5Failure : std::exception {};

template <typename Status>
Status succeeded(Status status) {
  if (status < 0) {
    throw Hdf5Failure();
  }
  return status;
}

/// Owns one of HDF5's identifiers, of any kind.
class Hdf5Id {
 public:
  explicit Hdf5Id(hid_t id) : id_(succeeded(id)) {}
  Hdf5Id(const Hdf5Id&) = delete;
  Hdf5Id& operator=(const Hdf5Id&) = delete;
  ~Hdf5Id() { H5Idec_ref(id_); }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

/// HDF5 locks a file while it may write to it.
bool is_being_written(const fs::path& file) {
  const Descriptor opened(::open(file.c_str(), O_RDONLY | O_CLOEXEC));
  return ::flock(opened.number(), LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

/// Returns what `work` makes of the root group, or of the object of that name.
std::string ask_hdf5(const fs::path& file, const std::string& name, double result_bytes,
                     const std::function<std::string(hid_t)>& work) {
  const std::optional<std::string> answer =
      in_child_process(static_cast<double>(fs::file_size(file)) + result_bytes, [&] {
        const Hdf5Id access(H5Pcreate(H5P_FILE_ACCESS));
        succeeded(H5Pset_file_locking(access, false, true));  // MATLAB's matfile holds a lock.
        const Hdf5Id opened(H5Fopen(file.c_str(), H5F_ACC_RDONLY, access));
        return work(Hdf5Id(H5Oopen(opened, name.c_str(), H5P_DEFAULT)));
      });
  if (!answer && is_being_written(file)) {
    throw InputError(file, "is open for writing in another program; close it there first");
  }
  if (!answer) {
    throw DamagedMat(file, "HDF5 cannot read it");
  }
  return *answer;
}

bool has_attribute(hid_t object, const char* name) {
  return succeeded(H5Aexists(object, name)) > 0;
}

/// Other links than hard ones lead out of the file.
bool has_member(hid_t group, const char* name) {
  H5L_info_t link{};
  return succeeded(H5Lexists(group, name, H5P_DEFAULT)) > 0 &&
         succeeded(H5Lget_info(group, name, &link, H5P_DEFAULT)) == 0 && link.type == H5L_TYPE_HARD;
}

/// Empty if the attribute is missing.
std::string matlab_class(hid_t object) {
  if (!has_attribute(object, "MATLAB_class")) {
    return "";
  }
  const Hdf5Id attribute(H5Aopen(object, "MATLAB_class", H5P_DEFAULT));
  const Hdf5Id type(H5Aget_type(attribute));
  if (H5Tget_class(type) != H5T_STRING ||
      H5Sget_simple_extent_npoints(Hdf5Id(H5Aget_space(attribute))) != 1) {
    throw Hdf5Failure();
  }
  if (succeeded(H5Tis_variable_str(type)) > 0) {  // As h5py writes Python's strings.
    char* text = nullptr;
    succeeded(H5Aread(attribute, type, &text));
    const std::unique_ptr<char, herr_t (*)(void*)> owner(text, H5free_memory);
    return text == nullptr ? "" : text;
  }
  std::array<char, 64> text{};
  const Hdf5Id terminated(H5Tcopy(type));
  succeeded(H5Tset_size(terminated, text.size()));
  succeeded(H5Tset_strpad(terminated, H5T_STR_NULLTERM));
  succeeded(H5Aread(attribute, terminated, text.data()));
  return text.data();
}

/// The element of a numeric class, and HDF5's type for it in memory.
std::optional<std::pair<Element, hid_t>> numeric_type(const std::string& name) {
  using enum Element::Kind;
  const std::map<std::string_view, std::pair<Element, hid_t>> types{
      {"double", {{floating, 8}, H5T_NATIVE_DOUBLE}},
      {"single", {{floating, 4}, H5T_NATIVE_FLOAT}},
      {"logical", {{unsigned_integer, 1}, H5T_NATIVE_UINT8}},
      {"int8", {{signed_integer, 1}, H5T_NATIVE_INT8}},
      {"int16", {{signed_integer, 2}, H5T_NATIVE_INT16}},
      {"int32", {{signed_integer, 4}, H5T_NATIVE_INT32}},
      {"int64", {{signed_integer, 8}, H5T_NATIVE_INT64}},
      {"uint8", {{unsigned_integer, 1}, H5T_NATIVE_UINT8}},
      {"uint16", {{unsigned_integer, 2}, H5T_NATIVE_UINT16}},
      {"uint32", {{unsigned_integer, 4}, H5T_NATIVE_UINT32}},
      {"uint64", {{unsigned_integer, 8}, H5T_NATIVE_UINT64}}};
  const auto found = types.find(name);
  return found == types.end() ? std::nullopt : std::optional(found->second);
}

/// The slowest axis comes first.
std::vector<hsize_t> extents_of(hid_t dataset) {
  const Hdf5Id space(H5Dget_space(dataset));
  std::vector<hsize_t> extents(succeeded(H5Sget_simple_extent_ndims(space)));
  succeeded(H5Sget_simple_extent_dims(space, extents.data(), nullptr));
  return extents;
}

/// HDF5 makes up zeros for whatever part of a dataset the file lacks.
bool is_wholly_stored(hid_t dataset, double entries) {
  const Hdf5Id properties(H5Dget_create_plist(dataset));
  if (succeeded(H5Pget_layout(properties)) != H5D_CHUNKED) {
    const auto width = static_cast<double>(H5Tget_size(Hdf5Id(H5Dget_type(dataset))));
    return H5Pget_external_count(properties) == 0 &&
           static_cast<double>(H5Dget_storage_size(dataset)) == entries * width;
  }
  const std::vector<hsize_t> extents = extents_of(dataset);
  std::vector<hsize_t> chunk(extents.size());
  succeeded(H5Pget_chunk(properties, static_cast<int>(chunk.size()), chunk.data()));
  double needed = 1;
  for (std::size_t axis = 0; axis < extents.size(); ++axis) {
    needed *= std::ceil(static_cast<double>(extents[axis]) / static_cast<double>(chunk[axis]));
  }
  hsize_t chunks = 0;
  succeeded(H5Dget_num_chunks(dataset, Hdf5Id(H5Dget_space(dataset)), &chunks));
  return static_cast<double>(chunks) == needed;
}

/// Reads the numbers of a dataset, or of one `part` of a complex one.
std::vector<double> read_numbers(const fs::path& file, const std::string& group, const char* name,
                                 const char* part = nullptr) {
  constexpr double kMostInflation = 1032;
  const double most_bytes =
      kMostInflation * sizeof(double) * static_cast<double>(fs::file_size(file));
  const std::string bytes =
      ask_hdf5(file, group, std::min(most_bytes, available_memory() / 2), [&](hid_t parent) {
        if (!has_member(parent, name)) {  // All its entries are zero.
          return std::string();
        }
        const Hdf5Id dataset(H5Dopen(parent, name, H5P_DEFAULT));
        const auto count = static_cast<std::size_t>(
            succeeded(H5Sget_simple_extent_npoints(Hdf5Id(H5Dget_space(dataset)))));
        const Hdf5Id type(part == nullptr ? H5Tcopy(H5T_NATIVE_DOUBLE)
                                          : H5Tcreate(H5T_COMPOUND, sizeof(double)));
        if (part != nullptr) {
          succeeded(H5Tget_member_index(Hdf5Id(H5Dget_type(dataset)), part));
          succeeded(H5Tinsert(type, part, 0, H5T_NATIVE_DOUBLE));
        }
        if (!is_wholly_stored(dataset, static_cast<double>(count))) {
          throw Hdf5Failure();
        }
        std::string numbers(count * sizeof(double), '\0');
        succeeded(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers.data()));
        return numbers;
      });
  std::vector<double> numbers(bytes.size() / sizeof(double));
  std::ranges::copy(bytes, reinterpret_cast<char*>(numbers.data()));
  return numbers;
}

ArrayBytes read_sparse(const fs::path& file, const MatVariable& variable) {
  const bool complex = variable.header.complex;
  SparseEntries entries{
      read_numbers(file, variable.name, "ir"),
      {},
      read_numbers(file, variable.name, "data", complex ? "real" : nullptr),
      complex ? read_numbers(file, variable.name, "data", "imag") : std::vector<double>()};
  entries.cols = columns_from_starts(file, variable, read_numbers(file, variable.name, "jc"),
                                     entries.rows.size());
  return as_full(file, variable, entries);
}

ArrayBytes read_dataset(const fs::path& file, const MatVariable& variable) {
  const bool complex = variable.header.complex;
  const std::size_t part = variable.header.element.bytes;
  const std::size_t step = complex ? 2 * part : part;
  const std::size_t size = static_cast<std::size_t>(variable.entries()) * step;
  const std::shared_ptr<void> memory = shared_memory(size);
  char* bytes = static_cast<char*>(memory.get());
  ask_hdf5(file, variable.name, static_cast<double>(size), [&](hid_t dataset) {
    const hid_t number = numeric_type(matlab_class(dataset)).value().second;
    const Hdf5Id type(complex ? H5Tcreate(H5T_COMPOUND, step) : H5Tcopy(number));
    if (complex) {
      succeeded(H5Tinsert(type, "real", 0, number));
      succeeded(H5Tinsert(type, "imag", part, number));
    }
    succeeded(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes));
    return "";
  });
  return {memory, bytes, complex ? bytes + part : nullptr, step};
}

void check_dataset(const fs::path& file, const MatVariable& variable) {
  const auto whole = [&](hid_t dataset) {
    return is_wholly_stored(dataset, variable.entries()) ? "whole" : "";
  };
  if (ask_hdf5(file, variable.name, 0, whole).empty()) {
    throw InputError(file, fmt::format("does not store all of {}. It is damaged, or was written "
                                       "in part, as by matfile; if so, load and save it again",
                                       variable.describe()));
  }
}

MatVariable sparse_variable_of(hid_t group, const std::string& name) {
  const Hdf5Id attribute(H5Aopen(group, "MATLAB_sparse", H5P_DEFAULT));
  const auto starts =
      H5Sget_simple_extent_npoints(Hdf5Id(H5Dget_space(Hdf5Id(H5Dopen(group, "jc", H5P_DEFAULT)))));
  if (H5Sget_simple_extent_npoints(Hdf5Id(H5Aget_space(attribute))) != 1 || starts < 1) {
    throw Hdf5Failure();
  }
  std::uint64_t rows = 0;
  succeeded(H5Aread(attribute, H5T_NATIVE_UINT64, &rows));
  const bool complex =
      has_member(group, "data") &&
      H5Tget_class(Hdf5Id(H5Dget_type(Hdf5Id(H5Dopen(group, "data", H5P_DEFAULT))))) ==
          H5T_COMPOUND;
  return {name, {{rows, static_cast<std::size_t>(starts - 1)}, {}, complex, true}, MatKind::sparse};
}

MatVariable variable_of(hid_t object, const std::string& name) {
  MatVariable variable{name, {}};
  if (H5Iget_type(object) != H5I_DATASET) {
    variable.kind = matlab_class(object) == "struct" ? MatKind::structure : MatKind::other;
    return has_attribute(object, "MATLAB_sparse") && has_member(object, "jc")
               ? sparse_variable_of(object, name)
               : variable;
  }
  const auto number = numeric_type(matlab_class(object));
  if (!number || has_attribute(object, "MATLAB_empty")) {  // An empty array stores its shape.
    return variable;
  }
  const Hdf5Id stored(H5Dget_type(object));
  const bool complex = H5Tget_class(stored) == H5T_COMPOUND;
  if (complex) {  // HDF5 would leave a part of another name unread.
    succeeded(H5Tget_member_index(stored, "real"));
    succeeded(H5Tget_member_index(stored, "imag"));
  }
  const std::vector<hsize_t> extents = extents_of(object);
  return {name, {{extents.rbegin(), extents.rend()}, number->first, complex, true}, MatKind::full};
}

/// A line for each variable: its name, kind, element, whether it is complex, its rank and its
/// shape.
std::string list_members(hid_t root) {
  std::vector<std::string> names;
  const auto note = [](hid_t /*group*/, const char* name, const H5L_info_t* link, void* list) {
    // Other links lead out of the file, and #refs# holds the contents of cells.
    if (link->type == H5L_TYPE_HARD && name[0] != '#') {
      static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    }
    return 0;
  };
  succeeded(H5Literate(root, H5_INDEX_NAME, H5_ITER_INC, nullptr, note, &names));
  std::ostringstream lines;
  for (const std::string& name : names) {
    const MatVariable variable =
        variable_of(Hdf5Id(H5Oopen(root, name.c_str(), H5P_DEFAULT)), name);
    const ArrayHeader& header = variable.header;
    lines << std::quoted(name)
          << fmt::format(" {} {} {} {:d} {} {}\n", static_cast<int>(variable.kind),
                         static_cast<int>(header.element.kind), header.element.bytes,
                         header.complex, header.shape.size(), fmt::join(header.shape, " "));
  }
  return lines.str();
}

/// `path` ends in a slash.
std::vector<MatVariable> list_group(const fs::path& file, const std::string& path) {
  std::istringstream lines(ask_hdf5(file, path, 0, list_members));
  std::vector<MatVariable> variables;
  for (std::string name; lines >> std::quoted(name);) {
    const auto next = [&] { return *std::istream_iterator<std::size_t>(lines); };
    MatVariable variable{path.substr(1) + name, {}, static_cast<MatKind>(next())};
    variable.header = {{}, {static_cast<Element::Kind>(next()), next()}, next() == 1, true};
    std::generate_n(std::back_inserter(variable.header.shape), next(), next);
    MatVariable& listed = variables.emplace_back(MatVariable{name, variable.header, variable.kind});
    if (variable.kind == MatKind::full) {
      listed.check = [=] { check_dataset(file, variable); };
      listed.read = [=] { return read_dataset(file, variable); };
    } else if (variable.kind == MatKind::sparse) {
      listed.read = [=] { return read_sparse(file, variable); };
    } else if (variable.kind == MatKind::structure) {
      listed.fields = [=] { return list_group(file, path + name + '/'); };
    }
  }
  return variables;
}

}  // namespace

std::vector<MatVariable> list_mat73(const fs::path& file) {
  return list_group(file, "/");
}

}  // namespace qpcp

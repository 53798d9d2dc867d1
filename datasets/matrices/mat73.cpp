// In a file of version 7.3, a full array is a dataset of the root group, with its axes reversed
// and its type in the attribute MATLAB_class. One changed byte can crash HDF5, so only child
// processes call it.

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <hdf5.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>
#include <iterator>
#include <map>
#include <sstream>

#include "datasets/matrices/child_process.hpp"
#include "datasets/matrices/mat_variable.hpp"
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

/// Returns what `work` makes of the root group, or of the object of that name.
std::string ask_hdf5(const fs::path& file, const std::string& name, double result_bytes,
                     const std::function<std::string(hid_t)>& work) {
  const std::optional<std::string> answer =
      in_child_process(static_cast<double>(fs::file_size(file)) + result_bytes, [&] {
        const Hdf5Id opened(H5Fopen(file.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
        return work(Hdf5Id(H5Oopen(opened, name.c_str(), H5P_DEFAULT)));
      });
  if (!answer) {
    throw DamagedMat(file, "HDF5 cannot read it");
  }
  return *answer;
}

bool has_attribute(hid_t object, const char* name) {
  return succeeded(H5Aexists(object, name)) > 0;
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

MatVariable variable_of(hid_t object, const std::string& name) {
  MatVariable variable{name, {}};
  if (H5Iget_type(object) != H5I_DATASET) {
    variable.kind = has_attribute(object, "MATLAB_sparse") ? MatKind::sparse : MatKind::other;
    return variable;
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
std::string list_root(hid_t root) {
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

}  // namespace

std::vector<MatVariable> list_mat73(const fs::path& file) {
  std::istringstream lines(ask_hdf5(file, "/", 0, list_root));
  std::vector<MatVariable> variables;
  for (std::string name; lines >> std::quoted(name);) {
    const auto next = [&] { return *std::istream_iterator<std::size_t>(lines); };
    MatVariable variable{name, {}, static_cast<MatKind>(next())};
    variable.header = {{}, {static_cast<Element::Kind>(next()), next()}, next() == 1, true};
    std::generate_n(std::back_inserter(variable.header.shape), next(), next);
    variables.push_back({name, variable.header, variable.kind,
                         [=] { check_dataset(file, variable); },
                         [=] { return read_dataset(file, variable); }});
  }
  return variables;
}

}  // namespace qpcp

#include <cstring>

#include "python/bindings.hpp"
#include "qpcp/io/error.hpp"

namespace qpcp::python {
namespace {

/// A message may quote a file's name, which need not be UTF-8.
void set_python_error(PyObject* type, const char* message) {
  const auto size = static_cast<Py_ssize_t>(std::strlen(message));
  PyErr_SetObject(type, nb::steal(PyUnicode_DecodeUTF8(message, size, "backslashreplace")).ptr());
}

void translate_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    set_python_error(PyExc_ValueError, error.what());
  } catch (const OutputError& error) {
    set_python_error(PyExc_OSError, error.what());
  }
}

}  // namespace
}  // namespace qpcp::python

NB_MODULE(_core, module) {
  using namespace qpcp::python;
  nb::register_exception_translator(translate_error);
  module.attr("VERSION") = QPCP_VERSION;
  bind_solver(module);
  bind_separation(module);
  bind_scoring(module);
  bind_runner(module);
  bind_stft(module);
}

#include <cstring>

#include "python/native/bindings.hpp"

namespace {

void raise_value_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const ocbench::InputError& error) {
    // A message may quote a path that is not UTF-8.
    const auto length = static_cast<Py_ssize_t>(std::strlen(error.what()));
    const auto text = nanobind::steal(PyUnicode_DecodeUTF8(error.what(), length, "replace"));
    PyErr_SetObject(PyExc_ValueError, text.ptr());
  }
}

} // namespace

NB_MODULE(_core, module) { // NOLINT
  // A notebook or a daemon thread may rightly hold objects when Python ends.
  nanobind::set_leak_warnings(false);
  nanobind::register_exception_translator(raise_value_error);
  ocbench::python::bind_problems(module);
  ocbench::python::bind_terms(module);
  ocbench::python::bind_solving(module);
}

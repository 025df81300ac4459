/// shardwave._core, whose types are in shardwave/_core.pyi.

#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <atomic>
#include <chrono>
#include <future>
#include <nlohmann/json.hpp>

#include "api/hosted.hpp"
#include "cli/commands.hpp"
#include "exec/loops.hpp"
#include "report/stored_summary.hpp"
#include "shardwave/shardwave.hpp"
#include "stepper.hpp"

namespace shardwave::python {
namespace {

namespace nb = nanobind;

/// Converts a message to a Python string. It may quote a path that is not UTF-8.
nb::object decoded(std::string_view message) {
  return nb::steal(PyUnicode_DecodeUTF8(message.data(), std::ssize(message), "replace"));
}

/// With `toml`, no file is read, and `path` only names the case.
CaseFile read_case_file(const std::filesystem::path& path, const std::optional<std::string>& toml,
                        const std::vector<std::string>& overrides) {
  const nb::gil_scoped_release released;
  const std::scoped_lock lock(case_reading_mutex());
  return toml ? CaseFile(*toml, path.string(), overrides) : CaseFile::read(path, overrides);
}

/// Calls progress(time, end) before the first step and then ten times a second, when Python also
/// handles its signals. Taking the GIL at each step would make the run wait for busy threads.
void run_to_the_end(const CaseFile& file, const std::filesystem::path& folder, int threads,
                    bool force, bool resume, const nb::callable& progress) {
  using Clock = std::chrono::steady_clock;
  const nb::gil_scoped_release released;
  const HostedThreads hosted(threads);
  Run started(file, {folder, force, resume});
  for (const std::string& warning : started.resume_warnings()) {
    const nb::gil_scoped_acquire held;
    // The third frame up is the caller of shardwave.run.
    nb::module_::import_("warnings").attr("warn")(decoded(warning), nb::none(), 3);
  }
  Clock::time_point due = Clock::now();
  run_hosted(started, [&](double time) {
    if (Clock::now() < due) return true;
    const nb::gil_scoped_acquire held;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    progress(time, max(time, file.spec().time.expected_end()));
    due = Clock::now() + std::chrono::milliseconds(100);
    return true;
  });
}

/// The study runs on another thread, so that this one can see Ctrl-C.
void study_to_the_end(const CaseFile& file, const std::filesystem::path& folder, int threads,
                      bool force, bool resume, int refine, double ratio,
                      const std::vector<std::string>& vary, const std::string& find,
                      bool pressure_impulse) {
  const StudyRequest request{folder, refine, ratio, vary, find, pressure_impulse, resume, force};
  std::atomic<bool> interrupted = false;
  {
    const nb::gil_scoped_release released;
    auto done = std::async(std::launch::async, [&, count = threads > 0 ? threads : thread_count()] {
      const HostedThreads hosted(count);
      run_study(file, request,
                {[&] { return interrupted ? "the caller" : ""; }, [](const std::string&) {}});
    });
    while (done.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready &&
           !interrupted) {
      const nb::gil_scoped_acquire held;
      interrupted = PyErr_CheckSignals() != 0;
    }
    done.get();
  }
  if (interrupted) throw nb::python_error();
}

std::string stored_summary_text(const std::filesystem::path& folder) {
  const nb::gil_scoped_release released;
  return read_stored_summary(folder).dump();
}

int run_program(const std::vector<nb::bytes>& arguments) {
  std::vector<const char*> words{"shardwave"};
  for (const nb::bytes& argument : arguments) words.push_back(argument.c_str());
  const nb::gil_scoped_release released;
  return run_command_line(static_cast<int>(words.size()), words.data());
}

void set_python_error(const char* kind, const std::exception& error) {
  const nb::object message = decoded(error.what());
  PyErr_SetObject(nb::module_::import_("shardwave._errors").attr(kind).ptr(), message.ptr());
}

void translate_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    set_python_error("InputError", error);
  } catch (const SimulationError& error) {
    set_python_error("SimulationError", error);
  } catch (const OutputError& error) {
    set_python_error("OutputError", error);
  }
}

}  // namespace
}  // namespace shardwave::python

NB_MODULE(_core, module) {
  using namespace shardwave::python;
  using namespace nanobind::literals;
  nb::register_exception_translator(translate_error);
  module.attr("version") = shardwave::version();
  nb::class_<shardwave::CaseFile>(module, "CaseFile")
      .def("resolved", &shardwave::CaseFile::resolved);
  module.def("read_case", read_case_file, "path"_a, "toml"_a.none(), "overrides"_a);
  module.def("run", run_to_the_end);
  module.def("study", study_to_the_end);
  module.def("summary", stored_summary_text);
  module.def("main", run_program);
  bind_stepper(module);
}

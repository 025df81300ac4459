#include "stepper.hpp"

#include <fmt/format.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "api/hosted.hpp"
#include "assessment/flight.hpp"
#include "values.hpp"

namespace shardwave::python {
namespace {

class Stepper {
 public:
  Stepper(const CaseFile& file, int threads) : spec_(file.spec()), threads_(threads) {
    simulation_ = without_gil([&] { return set_up_simulation(file); });
  }

  double time() const { return simulation_->time(); }
  bool finished() const { return simulation_->finished(); }
  nb::dict size() const { return size_values(simulation_->size()); }
  nb::dict rows() const { return measurement_values(spec_, simulation_->measurements()); }

  void step() {
    if (!failure_.empty()) throw SimulationError(failure_);
    try {
      without_gil([&] { explain_failure(*simulation_, [&] { simulation_->step(); }); });
    } catch (const SimulationError& error) {
      failure_ = error.what();
      throw;
    }
  }

  std::vector<std::string> warnings() const {
    return without_gil([&] { return simulation_->summary().warnings; });
  }

  nb::tuple frame() const {
    Frame frame = without_gil([&] { return sound().frame(); });
    return nb::make_tuple(frame.gas ? gas_arrays(std::move(*frame.gas)) : nb::dict(),
                          frame.solid ? solid_arrays(std::move(*frame.solid)) : nb::dict());
  }

  nb::list fragments() const {
    return fragment_values(spec_,
                           without_gil([&] { return with_landings(spec_, sound().fragments()); }));
  }

  nb::dict sample_gas(const std::vector<double>& at) const {
    if (!spec_.gas) throw InputError("", "the case has no gas");
    const Box& box = spec_.gas->box;
    bool inside = std::ssize(at) == spec_.dimension;
    Point point{};
    for (int axis = 0; inside && axis < spec_.dimension; ++axis) {
      point[axis] = at[axis];
      inside = point[axis] >= box.min[axis] && point[axis] <= box.max[axis];
    }
    if (!inside) {
      throw InputError("",
                       fmt::format("({}) is not a point of the gas, which lies from {} to {}",
                                   fmt::join(at, ", "), describe_position(box.min, spec_.dimension),
                                   describe_position(box.max, spec_.dimension)));
    }
    return gas_values(sound().sample_gas(point), spec_.dimension);
  }

 private:
  template <class Work>
  std::invoke_result_t<Work> without_gil(const Work& work) const {
    const nb::gil_scoped_release released;
    const HostedThreads threads(threads_);
    return work();
  }

  /// Returns the simulation, unless a step has failed. Its fields may then not be finite.
  const Simulation& sound() const {
    if (!failure_.empty()) throw SimulationError(failure_);
    return *simulation_;
  }

  Case spec_;
  int threads_;
  std::unique_ptr<Simulation> simulation_;
  std::string failure_;
};

}  // namespace

void bind_stepper(nb::module_& module) {
  nb::class_<Stepper>(module, "Stepper")
      .def(nb::init<const CaseFile&, int>(), nb::keep_alive<1, 2>())
      .def("time", &Stepper::time)
      .def("finished", &Stepper::finished)
      .def("size", &Stepper::size)
      .def("rows", &Stepper::rows)
      .def("step", &Stepper::step)
      .def("warnings", &Stepper::warnings)
      .def("frame", &Stepper::frame)
      .def("fragments", &Stepper::fragments)
      .def("sample_gas", &Stepper::sample_gas);
}

}  // namespace shardwave::python

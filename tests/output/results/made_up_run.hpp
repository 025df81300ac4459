/// A simulation whose every value is a formula, and ways to run it into a scratch folder.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iterator>
#include <set>
#include <string>

#include "materials/continuum/registry.hpp"
#include "run/results_writer.hpp"

namespace shardwave {

/// A ring (in 3D, a shell) in a box of gas 0.3 m wide, with a gauge, a tracker and a line.
inline Case made_up_case(int dimension, int elements = 12, double spacing = 0.015) {
  const double deep = dimension == 3 ? 1 : 0;
  const Point middle{0.15, 0.15, 0.15 * deep};
  Case spec;
  spec.title = "Ring";
  spec.dimension = dimension;
  spec.time.end = 300e-6;
  spec.output.frames = 3;
  GasSpec& gas = spec.gas.emplace();
  gas.box.max = 2.0 * middle;
  gas.elements = {elements, elements, dimension == 3 ? elements : 0};
  Body& body = spec.bodies.emplace_back();
  body.name = "ring";
  body.shape = Sphere{middle, 0.1, 0.07};
  body.spacing = spacing;
  body.material.failure = PrincipalStressFailureSpec{1e9};
  spec.gauges = {{"wall", {0.3, 0.15, 0}}};
  spec.trackers = {{"rim", {0.25, 0.15, 0}}};
  spec.lines = {{"axis", {0, 0.1, 0}, {0.3, 0.2, 0}, 4}};
  return spec;
}

inline Case without_gas(Case spec) {
  spec.gas.reset();
  spec.gauges.clear();
  spec.lines.clear();
  return spec;
}

inline Case without_bodies(Case spec) {
  spec.bodies.clear();
  spec.trackers.clear();
  return spec;
}

/// A wave runs out from the middle of the box, and the body swells and cracks along its radii.
class MadeUpSimulation : public Simulation {
 public:
  explicit MadeUpSimulation(const Case& spec, int steps = 12) : spec_(spec), steps_(steps) {
    middle_ = {0.15, 0.15, spec.dimension == 3 ? 0.15 : 0};
    if (!spec.bodies.empty()) place_nodes(spec.bodies[0]);
    measure();
  }

  /// Changes each frame before it is handed over.
  std::function<void(Frame&)> alter_frame = [](Frame&) {};
  Measurements now;

  void save(StateWriter& state) const override { state.put_values("time", std::array{time()}); }
  RunSize size() const override {
    RunSize size;
    size.elements = spec_.gas ? std::lround(std::pow(spec_.gas->elements[0], spec_.dimension)) : 0;
    size.nodes = std::ssize(nodes_);
    size.bonds = 12 * size.nodes;
    return size;
  }
  double time() const override { return spec_.time.end * progress(); }
  bool finished() const override { return step_ == steps_; }
  const Stages& stages() const override { return stages_; }
  const Measurements& measurements() const override { return now; }

  RunSummary summary() const override {
    RunSummary summary;
    summary.time = time();
    summary.gas_steps = step_;
    summary.solid_steps = 4 * step_;
    summary.fallbacks = {{"free_particle", 3}};
    summary.gauges.assign(spec_.gauges.size(), {2.5e5, std::nullopt, 40});
    summary.body_states.assign(spec_.bodies.size(), BodyState::elastic);
    summary.body_bounds.assign(spec_.bodies.size(), {{0.04, 0.05, 0.06}, {0.24, 0.25, 0.26}});
    return summary;
  }

  Frame frame() const override {
    Frame frame;
    frame.time = time();
    if (spec_.gas) frame.gas = gas_frame(*spec_.gas);
    if (!nodes_.empty()) frame.solid = solid_frame();
    alter_frame(frame);
    return frame;
  }

  GasSample sample_gas(const Point& point) const override {
    const Point offset = point - middle_;
    const double front = 0.035 + 0.15 * progress();
    const double wave = (1 - std::tanh((norm(offset) - front) / 0.004)) / 2;
    return {1e5 + 1e6 * wave, 1.2 + wave, 290 + point[0], (900 * wave / front) * offset};
  }

  std::vector<Fragment> fragments() const override {
    return {{0, 70, 2.0 / 3, {0.1, 0.2, 0.3}, {3, 4, 0}, 25.0 / 3}, {0, 1, 1e-3, {}, {}, 0}};
  }

 private:
  static std::array<float, 3> single(const Point& value) {
    return {static_cast<float>(value[0]), static_cast<float>(value[1]),
            static_cast<float>(value[2])};
  }

  double progress() const { return static_cast<double>(step_) / steps_; }

  void place_nodes(const Body& body) {
    const int count = static_cast<int>(0.3 / body.spacing);
    for (int index = 0; index < std::pow(count, spec_.dimension); ++index) {
      const int cell[] = {index % count, index / count % count, index / count / count};
      const Point point = make_vec<3>(
          [&](int axis) { return axis < spec_.dimension ? (cell[axis] + 0.5) * body.spacing : 0; });
      if (contains(body.shape, point, spec_.dimension)) nodes_.push_back(point);
    }
  }

  void measure() {
    const double share = progress();
    now.time = time();
    now.gas = {1.0 / 3, 6e4 - 2e4 * share, {share / 7, -share, 5e-324}, 0};
    now.solid_kinetic_energy = 1.5e4 * share * share;
    now.solid_internal_energy = 4e3 * share;
    now.external_work = 0.1 * share;
    now.energy_error = -0.004 * std::sin(3 * share);
    now.broken_bonds = 100 * step_;
    now.bodies.assign(spec_.bodies.size(), {{1e-3 * share, 0, 0}, {3, 0, 0}, {0, -7 * share, 0}});
    now.tracker_displacements.assign(spec_.trackers.size(), {0.03 * share, 0, 0});
    now.gauges.clear();
    for (const Probe& gauge : spec_.gauges) now.gauges.push_back(sample_gas(gauge.at));
  }

  GasFrame gas_frame(const GasSpec& spec) const {
    GasFrame gas;
    for (int axis = 0; axis < 3; ++axis) {
      for (int line = 0; line <= spec.elements[axis]; ++line) {
        gas.coordinates[axis].push_back(spec.box.max[axis] * line /
                                        std::max(spec.elements[axis], 1));
      }
    }
    for (const double z : gas.coordinates[2]) {
      for (const double y : gas.coordinates[1]) {
        for (const double x : gas.coordinates[0]) {
          const GasSample sample = sample_gas({x, y, z});
          gas.pressure.push_back(static_cast<float>(sample.pressure));
          gas.density.push_back(static_cast<float>(sample.density));
          gas.temperature.push_back(static_cast<float>(sample.temperature));
          gas.velocity.push_back(single(sample.velocity));
        }
      }
    }
    return gas;
  }

  SolidFrame solid_frame() const {
    SolidFrame solid;
    for (const Point& start : nodes_) {
      const Point offset = start - middle_;
      const Point moved = 0.2 * progress() * offset;
      const double wave = std::cos(12 * std::atan2(offset[1], offset[0]));
      const auto damage = static_cast<float>(progress() * std::pow((1 + wave) / 2, 4));
      solid.position.push_back(start + moved);
      solid.displacement.push_back(single(moved));
      solid.damage.push_back(damage);
      solid.plastic_strain.push_back(0.3F * damage);
      solid.von_mises.push_back(4e8F * damage);
    }
    solid.velocity.resize(nodes_.size());
    solid.spacing.resize(nodes_.size(), static_cast<float>(spec_.bodies[0].spacing));
    solid.stress.resize(nodes_.size());
    solid.body.resize(nodes_.size());
    return solid;
  }

  Stages stages_{{"advance", [this] { ++step_; }}, {"measure", [this] { measure(); }}};
  Case spec_;
  int steps_;
  int step_ = 0;
  Point middle_{};
  std::vector<Point> nodes_;
};

/// A new folder, removed with all in it at the end of the test.
class ScratchFolder {
 public:
  ScratchFolder() {
    std::string name = std::filesystem::temp_directory_path() / "shardwave-XXXXXX";
    if (::mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
    path = name;
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    remove_all(path, ignored);
  }

  std::string read(const std::string& name) const {
    std::ifstream file(path / name, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  void write(const std::string& name, const std::string& text) const {
    create_directories((path / name).parent_path());
    std::ofstream(path / name, std::ios::binary) << text;
  }

  std::set<std::string> files() const {
    std::set<std::string> names;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(path)) {
      if (!entry.is_directory()) names.insert(entry.path().lexically_relative(path));
    }
    return names;
  }

  std::filesystem::path path;
};

inline void record_to_the_end(Simulation& simulation, ResultsWriter& writer) {
  for (writer.record(simulation); !simulation.finished(); writer.record(simulation)) {
    simulation.step();
  }
}

inline void write_made_up_run(const Case& spec, const std::filesystem::path& folder,
                              MadeUpSimulation&& simulation) {
  ResultsWriter writer(spec, "title = '" + spec.title + "'\n", folder);
  record_to_the_end(simulation, writer);
  writer.finish(simulation, RunStatus::completed, "");
}

inline void write_made_up_run(const Case& spec, const std::filesystem::path& folder) {
  write_made_up_run(spec, folder, MadeUpSimulation(spec));
}

}  // namespace shardwave

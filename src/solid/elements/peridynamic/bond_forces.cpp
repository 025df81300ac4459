#include "solid/elements/peridynamic/bond_forces.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "exec/loops.hpp"
#include "model/errors.hpp"
#include "solid/elements/peridynamic/pair_archive.hpp"
#include "solid/integrator.hpp"

namespace shardwave {
namespace {

/// What a sweep found in one part, on all ranks.
struct PartTally {
  double work = 0;
  std::int64_t broken = 0;
  std::int64_t inverted = 0;
  double stiffness = 0;

  void operator+=(const PartTally& other) {
    work += other.work;
    broken += other.broken;
    inverted += other.inverted;
    stiffness = max(stiffness, other.stiffness);
  }
};

}  // namespace

template <int D>
std::string BondForces<D>::describe_node(int node) const {
  const Vec<double, D> at = bonds_.fields.template vec<D>(node, Field::reference) +
                            bonds_.fields.template vec<D>(node, Field::displacement);
  return describe_position(resized<3>(at), D);
}

template <int D>
void BondForces<D>::list_awake_chunks() {
  awake_chunks_.clear();
  own_chunks_ = 0;
  const std::vector<int>& start = bonds_.table.pairs.start;
  for (const Chunk& chunk : bonds_.table.chunks) {
    const bool own = chunk.range < std::ssize(parts_);
    if (!part_of(chunk).awake || (!own && start[chunk.first_block] == start[chunk.end_block]))
      continue;
    awake_chunks_.push_back(chunk);
    own_chunks_ += own ? 1 : 0;
  }
}

template <int D>
void BondForces<D>::wake_moved_parts(const NodeArray& displacement) {
  if (std::ranges::all_of(parts_, [](const Part& part) { return part.awake || part.fixed; }))
    return;
  std::vector<int> moved(parts_.back().body + 1);
  for (std::size_t p = 0; p < parts_.size(); ++p) {
    for (int k = 0; k < D && !parts_[p].awake; ++k) {
      moved[parts_[p].body] |=
          std::any_of(displacement[k] + range_of(p).begin, displacement[k] + range_of(p).end,
                      [](double u) { return u != 0; });
    }
  }
  raise_over_ranks(moved);
  if (std::ranges::max(moved) == 0) return;
  for (Part& part : parts_) part.awake |= moved[part.body] != 0;
  list_awake_chunks();
}

template <int D>
void BondForces<D>::take_displacement(const NodeArray& displacement, bool commit) {
  parallel_for(own_chunks_, [&](int c) {
    const int begin = awake_chunks_[c].first_block * block_size;
    const int end = awake_chunks_[c].end_block * block_size;
    for (int k = 0; k < D; ++k) {
      const double* now = displacement[k];
      double* committed = committed_displacement_[k];
      double* step = bonds_.fields[Field::step + k];
#pragma omp simd
      for (int i = begin; i < end; ++i) step[i] = now[i] - committed[i];
      std::copy(now + begin, now + end, bonds_.fields[Field::displacement + k] + begin);
      if (current_)
        std::copy(step + begin, step + end, bonds_.fields[Field::displacement + k] + begin);
      if (commit) std::copy(now + begin, now + end, committed + begin);
    }
  });
}

template <int D>
void BondForces<D>::sweep(double dt, bool commit) {
  const BondMemory<D> memory = bonds_.memory();
  const std::span<const Chunk> chunks = awake_chunks_;
  const Ghosts<D>& ghosts = bonds_.ghosts;
  const Images<D>& images = bonds_.images;
  tallies_.assign(chunks.size(), {});
  ghosts.template copy<2 * D>(bonds_.fields, Field::displacement);
  for (const int vector : {Field::displacement, Field::step})
    images.copy_vector(bonds_.fields, vector);
  parallel_for_uneven(own_chunks_, [&](int c) {
    kernels_.gradients(memory, chunks[c], law_of(chunks[c]), tallies_[c]);
  });
  ghosts.template copy<Field::force - Field::half_gradient>(bonds_.fields, Field::half_gradient);
  for (const int tensor : {Field::half_gradient, Field::half_step_gradient})
    images.copy_tensor(bonds_.fields, tensor);
  images.copy_numbers(bonds_.fields, Field::degree, Field::force - Field::degree);
  parallel_for_uneven(std::ssize(chunks), [&](int c) {
    kernels_.pairs(memory, chunks[c], law_of(chunks[c]), dt, commit, tallies_[c]);
  });
  images.fold(bonds_.table.pair_shadows, bonds_.pair_shadow, D);
  ghosts.template fold<D + D * D>(bonds_.table.pair_shadows, bonds_.pair_shadow);
  parallel_for(own_chunks_, [&](int c) { kernels_.stresses(memory, chunks[c]); });
  images.fold(bonds_.table.directed_shadows, bonds_.force_shadow, 0);
  ghosts.template fold<D>(bonds_.table.directed_shadows, bonds_.force_shadow);
  parallel_for(own_chunks_, [&](int c) {
    kernels_.forces(memory, chunks[c]);
    if (viscosity_) tallies_[c].work += viscosity_->add_forces(bonds_, chunks[c], dt, commit);
  });
}

template <int D>
void BondForces<D>::account_for_sweep() {
  std::vector<PartTally> sums(parts_.size());
  for (int c = 0; c < own_chunks_; ++c) {
    const SweepTally& tally = tallies_[c];
    const Part& part = part_of(awake_chunks_[c]);
    if (tally.inverted > 0 && !law_of(awake_chunks_[c]).breaks()) {
      throw SimulationError(fmt::format(
          "body '{}' has turned inside out near {}. Give its material a failure law, or use a "
          "finer spacing",
          part.name, describe_node(tally.inverted_node)));
    }
    sums[awake_chunks_[c].range] += {tally.work, tally.broken, tally.inverted, tally.stiffness};
  }
  sums = sum_each_over_ranks(std::move(sums));
  for (std::size_t p = 0; p < parts_.size(); ++p) {
    work_ += sums[p].work;
    broken_ += sums[p].broken;
    inverted_ += sums[p].inverted;
    if (!parts_[p].awake) continue;
    parts_[p].frequency = parts_[p].vibration_speed * sqrt(sums[p].stiffness);
    if (viscosity_) parts_[p].frequency = viscosity_->as_undamped(p, parts_[p].frequency);
  }
  const auto stiffest = std::ranges::max_element(parts_, {}, &Part::frequency);
  highest_frequency_ = stiffest->frequency;
  stiffest_body_ = stiffest->body;
}

template <int D>
void BondForces<D>::evaluate(const NodeArray& displacement, double dt, bool commit) {
  wake_moved_parts(displacement);
  if (std::ranges::none_of(parts_, &Part::awake)) return;
  take_displacement(displacement, commit);
  sweep(dt, commit);
  if (!commit) return;
  account_for_sweep();
  if (!current_ || !current_->follow(bonds_)) return;
  list_awake_chunks();
  if (viscosity_) viscosity_->list_dashpots(bonds_);
}

template <int D>
void BondForces<D>::copy_damage(Nodes<D>& nodes, NodeRun run) const {
  if (run.freedoms > D) return;
  const double* damage = bonds_.fields[Field::damage];
  std::copy(damage + run.begin, damage + run.end, nodes.damage.begin() + run.begin);
}

template <int D>
void BondForces<D>::add_forces(Nodes<D>& nodes, const ElementStep& step, NodeArray& sum) {
  evaluate(step.displacement, step.dt, step.commit);
  for_each_run(nodes, [&](const NodeRun run) {
    if (run.freedoms > D) return;
    for (int k = 0; k < D; ++k) {
      double* total = sum[k];
      const double* own = force(k);
#pragma omp simd
      for (int i = run.begin; i < run.end; ++i) total[i] += own[i];
    }
    copy_damage(nodes, run);
  });
}

template <int D>
void BondForces<D>::diagnose(Diagnostics& diagnostics) const {
  // Counts the nodes that have no gradient weights, and those that have only linear ones.
  std::array<std::int64_t, 2> counts{};
  const std::array places{&diagnostics.places["free_particles"],
                          &diagnostics.places["linear_weights"]};
  for (const BondedPart& part : bonds_.parts) {
    for (int i = part.range.begin; i < part.range.end; ++i) {
      const double degree = bonds_.fields[Field::degree][i];
      if (degree >= order_) continue;
      ++counts[degree > 0 ? 1 : 0];
      places[degree > 0 ? 1 : 0]->add(resized<3>(bonds_.ghosts.sites[i].start));
    }
  }
  add_over_ranks(counts);
  diagnostics.fallbacks["free_particles"] += counts[0];
  diagnostics.fallbacks["linear_weights"] += counts[1];
  diagnostics.fallbacks["inverted_bonds"] += inverted_;
  std::ranges::copy(warnings_, std::back_inserter(diagnostics.warnings));
}

template <int D>
void BondForces<D>::serialize(const Archive& solid_archive, Nodes<D>& nodes, double /*time*/) {
  // Version 1 has the pairs of all parts in one table, and before 3 there are no gradients.
  const Archive archive = solid_archive.part("bonds", 3);
  archive.value("highest_frequency", highest_frequency_);
  archive.value("stiffest_body", stiffest_body_);
  archive.value("work", work_);
  archive.value("broken", broken_);
  archive.value("inverted", inverted_);
  // The pairs of a part that has never moved are as set-up leaves them, and need no saving.
  std::vector<NodeRange> changed;
  for (std::size_t p = 0; p < parts_.size(); ++p) {
    Part& part = parts_[p];
    const std::string folder = fmt::format("parts/{}/", p);
    archive.value(folder + "awake", part.awake);
    archive.value(folder + "frequency", part.frequency);
    archive.value(folder + "vibration_speed", part.vibration_speed);
    if (part.awake || current_) changed.push_back(range_of(p));
  }
  nodes.serialize_array(archive, "committed_displacement", committed_displacement_);
  nodes.template serialize_array<Field::force - Field::degree>(
      archive, "damage", bonds_.fields, Field::degree, {{"degree"}, {"stiffness"}, {"damage"}});
  if (current_) current_->serialize(archive, nodes, bonds_);
  if (archive.version() > 2)
    nodes.template serialize_array<D * D>(archive, "half_gradient", bonds_.fields,
                                          Field::half_gradient);
  if (viscosity_) viscosity_->serialize(archive, nodes);
  serialize_pairs(archive, nodes, bonds_, changed);
  if (!archive.reading()) return;
  for (const NodeRun& run : nodes.runs) copy_damage(nodes, run);
  if (current_ && viscosity_) viscosity_->list_dashpots(bonds_);
  std::ranges::fill(bonds_.stale, 1);
  list_awake_chunks();
}

template class BondForces<2>;
template class BondForces<3>;

}  // namespace shardwave

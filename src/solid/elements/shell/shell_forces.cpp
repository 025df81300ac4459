#include "solid/elements/shell/shell_forces.hpp"

#include <fmt/format.h>

#include <utility>

#include "exec/loops.hpp"
#include "model/errors.hpp"
#include "solid/elements/shell/distortion_stops.hpp"
#include "solid/joints/element_results.hpp"

namespace shardwave {

ShellForces::ShellForces(const Nodes<3>& nodes, std::span<const Body> bodies,
                         std::shared_ptr<Joints> joints, Tears& tears)
    : joints_(std::move(joints)),
      tears_(tears),
      kernel_(dispatch<ShellKernel>([](auto isa) { return make_shell_kernel<isa()>(); })),
      fastest_(first_vibration(*joints_->patches)) {
  constexpr int piece_blocks = 8;
  const Patches& patches = *joints_->patches;
  std::size_t size = 0;
  for (int b = 0; b < std::ssize(bodies); ++b) {
    if (bodies[b].kind != BodyKind::shell || bodies[b].fixed) continue;
    std::vector<std::vector<int>> members(bodies[b].layers.empty() ? 1 + bodies[b].groups.size()
                                                                   : 1);
    for (int p = 0; p < std::ssize(patches.list); ++p) {
      const Patch& patch = patches.list[p];
      if (patch.body == b && !patch.is_beam())
        members[patch.material % members.size()].push_back(p);
    }
    for (int m = 0; m < std::ssize(members); ++m) {
      const ShellGroup& group =
          groups_.emplace_back(nodes, patches, layup_of(bodies[b], m), std::move(members[m]));
      for (int first = 0; first < group.blocks(); first += piece_blocks)
        pieces_.push_back({static_cast<int>(groups_.size()) - 1, first,
                           std::min(piece_blocks, group.blocks() - first)});
      starts_.push_back(size);
      size += static_cast<std::size_t>(group.blocks()) * block_size * 4 * corner_values;
      slips_ |= group.layup().slip_shear > 0;
    }
  }
  forces_.resize(size);
  tallies_.resize(pieces_.size());
  tears.watch([this, &tears](Nodes<3>& now) {
    for (ShellGroup& group : groups_) group.look_for_failure(now, tears, fastest_.frequency);
  });
}

void ShellForces::follow_primaries(const Nodes<3>& nodes) {
  joints_version_ = joints_->version;
  for (ShellGroup& group : groups_) group.follow_primaries(nodes);
  corners_.make(nodes, [&](const auto& visit) {
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      for (int e = 0; e < groups_[g].count(); ++e) {
        for (int c = 0; c < 4; ++c) {
          const int row = (e / block_size * 4 + c) * corner_values;
          visit(groups_[g].patch(e).nodes[c],
                static_cast<int>(starts_[g]) + row * block_size + e % block_size);
        }
      }
    }
  });
}

template <int values>
void ShellForces::collect_forces(NodeArray& force) {
  parallel_for_each(std::ssize(joints_->primaries), [&](int n) {
    const int i = joints_->primaries[n];
    Vec<double, values> sum{};
    for (const int place : corners_.at(i)) {
      const double* own = &forces_[place];
#pragma GCC unroll 9
      for (int k = 0; k < values; ++k) sum[k] += own[k * block_size];
    }
#pragma GCC unroll 3
    for (int k = 0; k < 3; ++k) force[k][i] -= sum[k];
#pragma GCC unroll 6
    for (int k = 3; k < values; ++k) joints_->states[i].moment[k - 3] -= sum[k];
  });
}

void ShellForces::add_impulses(Nodes<3>& nodes, double dt) {
  const StoppedDistortion stopped =
      stop_distortion(nodes, *joints_->patches, tears_, dt, fold_places_);
  work_ += stopped.energy;
  stopped_folds_ += stopped.sound_elements;
  fold_energy_ += stopped.sound_energy;
}

void ShellForces::add_internal_forces(Nodes<3>& nodes, const NodeArray& /*displacement*/, double dt,
                                      bool /*commit*/, NodeArray& force) {
  if (!std::exchange(supported_, true)) {
    for (ShellGroup& group : groups_) group.find_supports(nodes, *joints_);
  }
  if (joints_version_ != joints_->version) follow_primaries(nodes);
  parallel_for(std::ssize(pieces_), [&](int n) {
    const auto& [g, first_block, blocks] = pieces_[n];
    tallies_[n] = kernel_(
        groups_[g].run(first_block, blocks, joints_->steps.data(), &forces_[starts_[g]]), dt);
  });
  Vibration fastest;
  for (std::size_t n = 0; n < pieces_.size(); ++n) {
    work_ += tallies_[n].work;
    hourglass_work_ += tallies_[n].hourglass_work;
    if (!(tallies_[n].highest <= fastest.frequency))
      fastest = {tallies_[n].highest, groups_[pieces_[n].group].patch(0).body};
  }
  fastest_ = first_ranks_vibration(fastest);
  slips_ ? collect_forces<9>(force) : collect_forces<6>(force);
}

std::optional<NodeMaterial> ShellForces::material_at(int node) const {
  return mean_around(*joints_, node, [&](int patch) {
    std::optional<NodeMaterial> found;
    for (std::size_t g = 0; g < groups_.size() && !found; ++g)
      found = groups_[g].material_of(patch, *joints_);
    return found;
  });
}

void ShellForces::add_fallbacks(Fallbacks& fallbacks) const {
  if (const std::int64_t count = sum_over_ranks(stopped_folds_); count > 0)
    fallbacks["stopped_folds"] += count;
}

void ShellForces::add_warnings(std::vector<std::string>& warnings) const {
  // A smaller share of the work changes no deflection by more than the spacing does.
  constexpr double most_share = 0.01;
  const double taken = sum_over_ranks(fold_energy_);
  const double work = internal_energy();
  const std::optional<Box> box = fold_places_.on_all_ranks();
  if (!box || work <= 0 || taken <= most_share * work) return;
  warnings.push_back(fmt::format(
      "{:.0f}% of the work of shells went into stopping elements from folding within themselves, "
      "between {} and {}. They are too stiff there; use smaller elements",
      100 * taken / work, describe_position(box->min, 3), describe_position(box->max, 3)));
}

void ShellForces::serialize(const Archive& solid_archive, Nodes<3>& /*nodes*/, double /*time*/) {
  const Archive archive = solid_archive.part("shells", 2);
  if (archive.version() > 1) {
    archive.sum("stopped_folds", stopped_folds_);
    archive.sum("fold_energy", fold_energy_);
    fold_places_.serialize(archive, "fold_places");
  }
  archive.value("frequency", fastest_.frequency);
  archive.value("stiffest_body", fastest_.body);
  archive.sum("work", work_);
  archive.sum("hourglass_work", hourglass_work_);
  for (std::size_t g = 0; g < groups_.size(); ++g) groups_[g].serialize(archive, std::to_string(g));
}

}  // namespace shardwave

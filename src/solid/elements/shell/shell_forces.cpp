#include "solid/elements/shell/shell_forces.hpp"

#include <fmt/format.h>

#include <utility>

#include "exec/loops.hpp"
#include "model/errors.hpp"

namespace shardwave {

ShellForces::ShellForces(const Nodes<3>& nodes, std::span<const Body> bodies,
                         const Patches& patches, const Tears& tears)
    : patches_(patches),
      tears_(tears),
      kernel_(dispatch<ShellKernel>([](auto isa) { return make_shell_kernel<isa()>(); })),
      places_(patches.known().size()),
      interlayers_(nodes, patches) {
  std::vector<int> first_groups;
  std::vector<std::vector<int>> members;
  for (const Body& body : bodies) {
    const bool has_shells = body.kind == BodyKind::shell && !body.fixed;
    first_groups.push_back(has_shells ? static_cast<int>(members.size()) : -1);
    if (has_shells) members.resize(members.size() + body.layup_count());
  }
  for (int p = 0; p < std::ssize(places_); ++p) {
    const Patch& patch = patches[p];
    if (patch.is_beam() || first_groups[patch.body] < 0) continue;
    const int group = first_groups[patch.body] + patch.material % bodies[patch.body].layup_count();
    places_[p] = {group, static_cast<int>(members[group].size())};
    if (!patches.is_ghost(p)) members[group].push_back(p);
  }
  std::size_t size = 0;
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    for (int m = 0; first_groups[b] >= 0 && m < bodies[b].layup_count(); ++m) {
      const int g = first_groups[b] + m;
      const ShellGroup& group =
          groups_.emplace_back(nodes, patches, layup_of(bodies[b], m), std::move(members[g]));
      for (int first = 0; first < group.blocks(); first += piece_blocks)
        pieces_.push_back({g, first, std::min(piece_blocks, group.blocks() - first)});
      starts_.push_back(size);
      size += static_cast<std::size_t>(group.blocks()) * block_size * 4 * corner_values;
      slips_ |= group.layup().slip_shear > 0;
    }
  }
  slips_ = slips_ && nodes.freedoms > first_slip;
  forces_.resize(size);
}

template <class Visit>
void ShellForces::for_elements(const Piece& piece, const Visit& visit) const {
  const int end =
      std::min((piece.first_block + piece.blocks) * block_size, groups_[piece.group].count());
  for (int e = piece.first_block * block_size; e < end; ++e) visit(e);
}

/// The kernel has measured the shape at the start of the step, so most pieces need no check.
void ShellForces::add_impulses(Nodes<3>& nodes, double dt) {
  std::vector<int> suspects;
  for (const Piece& piece : pieces_) {
    if (!piece.has_torn && piece.tally.squared_tilt < 0.99 * square(most_shell_tilt)) continue;
    for_elements(piece, [&](int e) { suspects.push_back(groups_[piece.group].patch_index(e)); });
  }
  const ImpulseWork work = stop_distortion(nodes, patches_, tears_, suspects, dt, folds_);
  work_ -= work.on_nodes;
  constraint_work_ += work.of_constraints;
  interlayers_.add_impulses(nodes, dt);
}

Vibration ShellForces::add_forces(Nodes<3>& nodes, double dt, NodeArray& force) {
  const bool regrouped = corners_.follow(nodes, [&](const auto& visit) {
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
  for (std::size_t g = 0; g < groups_.size() && regrouped; ++g) groups_[g].follow_primaries(nodes);
  parallel_for(std::ssize(pieces_), [&](int n) {
    Piece& piece = pieces_[n];
    piece.tally =
        kernel_(groups_[piece.group].run(piece.first_block, piece.blocks, nodes.steps.data(),
                                         &forces_[starts_[piece.group]]),
                dt);
  });
  Vibration fastest;
  for (const Piece& piece : pieces_) {
    work_ += piece.tally.work;
    hourglass_work_ += piece.tally.hourglass_work;
    if (!(piece.tally.highest <= fastest.frequency))
      fastest = {piece.tally.highest, groups_[piece.group].patch(0).body};
  }
  if (slips_) {
    corners_.subtract<corner_values, block_size>(forces_.data(), force);
  } else {
    corners_.subtract<first_slip, block_size>(forces_.data(), force);
  }
  interlayers_.add_forces(nodes, force);
  return {sqrt(fastest.frequency), fastest.body};
}

std::vector<Failure> ShellForces::find_failures(Nodes<3>& nodes) {
  using Crack = std::pair<int, std::uint64_t>;
  std::vector<std::vector<Failure>> failures(pieces_.size());
  std::vector<std::vector<Crack>> found(pieces_.size());
  parallel_for(std::ssize(pieces_), [&](int n) {
    ShellGroup& group = groups_[pieces_[n].group];
    if (!group.layup().breaks) return;
    for_elements(pieces_[n], [&](int e) {
      const auto [plies, opening] = group.look_for_failure(nodes, tears_, e);
      if (plies != 0) found[n].emplace_back(group.patch_index(e), plies);
      if (opening) failures[n].push_back({group.patch_index(e), *opening});
    });
  });
  const std::vector<Crack> own = concatenated(std::move(found));
  std::map<int, std::uint64_t> cracks(own.begin(), own.end());
  patches_.ghosts.refresh([&](int p) { return cracks.contains(p) ? cracks[p] : 0; },
                          [&](int p, std::uint64_t plies) {
                            if (plies != 0) cracks[p] = plies;
                          });
  for (const auto& [p, plies] : cracks) {
    for (const int node : patches_[p].own_nodes()) {
      for (const int other : patches_.around(node)) {
        const auto [group, element] = places_[other];
        if (group == places_[p].group && !patches_.is_ghost(other) && !tears_.is_torn(other) &&
            !tears_.is_torn(p))
          groups_[group].weaken_beside_crack(element, plies);
      }
    }
  }
  return concatenated(std::move(failures));
}

void ShellForces::note_torn_pieces() {
  parallel_for(std::ssize(pieces_), [&](int n) {
    Piece& piece = pieces_[n];
    for_elements(piece, [&](int e) {
      piece.has_torn |= tears_.is_torn(groups_[piece.group].patch_index(e));
    });
  });
}

void ShellForces::renew(const Nodes<3>& nodes, std::span<const Failure> failures,
                        double frequency) {
  if (failures.empty()) return;
  parallel_for_each(std::ssize(failures), [&](int n) {
    const auto [group, element] = places_[failures[n].patch];
    groups_[group].renew(nodes, tears_, element, frequency);
  });
  note_torn_pieces();
}

std::optional<NodeMaterial> ShellForces::material_of(const Nodes<3>& nodes, int patch) const {
  const auto [group, element] = places_[patch];
  return group < 0 ? std::nullopt : std::optional(groups_[group].material_of(nodes, element));
}

Point ShellForces::transverse_shear(int patch) const {
  const auto [group, element] = places_[patch];
  return group < 0 ? Point{} : groups_[group].transverse_shear(element);
}

void ShellForces::diagnose(Diagnostics& diagnostics) const {
  // A smaller share of the work changes deflections less than the mesh spacing does.
  constexpr double most_share = 0.01;
  if (const std::int64_t count = sum_over_ranks(folds_.count); count > 0)
    diagnostics.fallbacks["stopped_folds"] += count;
  diagnostics.places["stopped_folds"] = folds_.places;
  const double taken = sum_over_ranks(folds_.energy);
  const double work = sum_over_ranks(work_ + hourglass_work_);
  const std::optional<Box> box = folds_.places.on_all_ranks();
  if (!box || work <= 0 || taken <= most_share * work) return;
  diagnostics.warnings.push_back(fmt::format(
      "{:.0f}% of the work of shells went into stopping elements from folding within themselves, "
      "between {} and {}. They are too stiff there; use smaller elements",
      100 * taken / work, describe_position(box->min, 3), describe_position(box->max, 3)));
}

void ShellForces::serialize(const Archive& archive) {
  if (archive.version() > 1) {
    archive.sum("stopped_folds", folds_.count);
    archive.sum("fold_energy", folds_.energy);
    folds_.places.serialize(archive, "fold_places");
  }
  if (archive.version() > 2) archive.sum("constraint_work", constraint_work_);
  archive.sum("work", work_);
  archive.sum("hourglass_work", hourglass_work_);
  for (std::size_t g = 0; g < groups_.size(); ++g) groups_[g].serialize(archive, std::to_string(g));
  if (archive.reading()) note_torn_pieces();
}

}  // namespace shardwave

#include "solid/connections/connections.hpp"

#include <fmt/format.h>

namespace shardwave {

template <int D>
Connections<D>::Connections(Nodes<D>& nodes, std::vector<Connection> list)
    : list_(std::move(list)),
      rigid_(nodes, list_),
      compliant_(nodes, list_),
      reactions_(nodes, list_, rigid_.components()) {
  for (Connection& connection : list_) connection.links = std::vector<Link>();
}

template <int D>
void Connections<D>::start(Nodes<D>& nodes, bool has_settled) {
  rigid_.take_up_forces(nodes, !has_settled);
  rigid_.work_until(nodes, 0);
  restart_reactions(nodes);
}

template <int D>
std::vector<std::uint8_t> Connections<D>::held_axes(const Nodes<D>& nodes) const {
  std::vector<std::uint8_t> axes(nodes.slots);
  for (int i = 0; i < nodes.slots; ++i) axes[i] = rigid_hold(i).supported_axes;
  for (const HeldDirection& own : skew_holds()) axes[own.node] = 0b111;
  compliant_.add_held_axes(nodes, axes);
  return axes;
}

template <int D>
std::vector<ConnectedNode> Connections<D>::connected_nodes(const Nodes<D>& nodes) const {
  std::vector<ConnectedNode> found;
  for (int c = 0; c < std::ssize(list_); ++c) {
    std::ranges::copy(compliant_.connected_nodes(nodes, c, list_[c].bodies),
                      std::back_inserter(found));
  }
  return found;
}

template <int D>
std::vector<PartialSupport> Connections<D>::partial_supports(const Nodes<D>& nodes) const {
  std::vector<PartialSupport> found;
  for (const auto& [node, direction, c] : skew_holds()) {
    if (list_[c].kind == ConnectionKind::support) found.push_back({node, direction, HUGE_VAL});
  }
  for (int c = 0; c < std::ssize(list_); ++c)
    std::ranges::copy(compliant_.partial_supports(nodes, c), std::back_inserter(found));
  return found;
}

template <int D>
std::vector<ConnectionRecord> Connections<D>::records() const {
  std::vector<ConnectionRecord> all;
  for (int c = 0; c < std::ssize(list_); ++c) {
    const Connection& connection = list_[c];
    if (connection.kind != ConnectionKind::tie && !connection.edge_strength) continue;
    ConnectionRecord& record = all.emplace_back(compliant_.record(c).value_or(ConnectionRecord{}));
    record.bodies = connection.bodies;
    record.capacity = connection.edge_strength.value_or(record.capacity);
  }
  return all;
}

template <int D>
void Connections<D>::add_forces(Nodes<D>& nodes, double dt) {
  compliant_.add_forces(nodes, dt);
  add_named_reactions(dt);
}

template <int D>
void Connections<D>::keep_forces(Nodes<D>& nodes, double dt) {
  rigid_.accumulate_reactions(nodes, dt);
  compliant_.accumulate_reactions(nodes, dt);
  add_named_reactions(dt);
}

template <int D>
void Connections<D>::restart_reactions(Nodes<D>& nodes) {
  reactions_.restart(nodes);
  for (int c = 0; c < std::ssize(list_); ++c) rigid_.take_skew_impulse(c);
}

template <int D>
std::vector<Point> Connections<D>::take_reactions(Nodes<D>& nodes) {
  if (reactions_.is_empty()) {
    restart_reactions(nodes);
    accumulate_reactions(nodes, 1);
    keep_forces(nodes, 1);
  }
  for (int c = 0; c < std::ssize(list_); ++c) {
    if (list_[c].reports_reaction) reactions_.add_impulse(c, rigid_.take_skew_impulse(c));
  }
  return reactions_.take(nodes);
}

template <int D>
void Connections<D>::add_named_reactions(double dt) {
  for (int c = 0; c < std::ssize(list_); ++c) {
    if (list_[c].reports_reaction) reactions_.add_impulse(c, dt * compliant_.last_force(c));
  }
}

template <int D>
void Connections<D>::diagnose(Diagnostics& diagnostics) const {
  for (int c = 0; c < std::ssize(list_); ++c) {
    if (const double share = compliant_.share_of_stiffness(c); share < 0.99) {
      diagnostics.warnings.push_back(fmt::format(
          "{} is stiffer than the elements that it holds, so it has been given their stiffness, "
          "which is {:.2g}% of its own. Leave `stiffness` out for a rigid support",
          list_[c].description, 100 * share));
    }
    const std::optional<ConnectionRecord> record = compliant_.record(c);
    if (!record || record->share_lost == 0) continue;
    diagnostics.warnings.push_back(
        fmt::format("{:.3g}% of {} has let go", 100 * record->share_lost, list_[c].description));
  }
}

template <int D>
void Connections<D>::serialize(const Archive& solid_archive, Nodes<D>& nodes, double time) {
  compliant_.serialize(solid_archive);
  if (!solid_archive.reading()) return;
  rigid_.work_until(nodes, time);
  restart_reactions(nodes);
}

template class Connections<2>;
template class Connections<3>;

}  // namespace shardwave

#include "simulation/concrete_survey.hpp"

#include "model/body_form.hpp"
#include "simulation/records/piece_sums.hpp"
#include "solid/fragments.hpp"
#include "solid/survey.hpp"

namespace shardwave {
namespace {

template <int D>
class ConcreteSurvey {
 public:
  ConcreteSurvey(const SolidSolver<D>& solid, const Case& spec, int index)
      : solid_(solid),
        nodes_(solid.nodes()),
        body_(spec.bodies[index]),
        members_(nodes_.nodes_in(nodes_.bodies[index])) {
    for (std::size_t b = 0; b < spec.bodies.size(); ++b) {
      if (spec.bodies[b].host == index) bars_ = nodes_.nodes_in(nodes_.bodies[b]);
    }
    Extent extent;
    for (const int i : members_) {
      const Point start = resized<3>(nodes_.reference.template vec<D>(i));
      extent.add(
          Box{start - filled<Point>(nodes_.radius[i]), start + filled<Point>(nodes_.radius[i])});
      spacing_ = max(spacing_, nodes_.spacing[i]);
      depth_ = max(depth_, 2 * nodes_.radius[i]);
      mass_ += nodes_.mass[i];
    }
    bounds_ = extent.on_all_ranks().value_or(Box{});
    const Point size = bounds_.max - bounds_.min;
    for (int k = 1; k < D; ++k) axis_ = size[k] < size[axis_] ? k : axis_;
    depth_ = body_.is_thin() ? max_over_ranks(depth_) : size[axis_];
    layers_ = body_.is_thin()
                  ? 1
                  : std::max(static_cast<int>(std::lround(depth_ / max_over_ranks(spacing_))), 1);
    mass_ = sum_over_ranks(mass_);
  }

  ConcreteSummary measure(std::span<const std::int64_t> labels) const {
    ConcreteSummary found;
    const NodeMaterials materials(solid_);
    const std::vector<bool> debris = find_debris(labels);
    NodeCracks worst;
    // The areas of debris in each layer; then the crushed volume, and the debris's mass and
    // momentum.
    std::vector<double> sums(layers_ + 3);
    for (std::size_t n = 0; n < members_.size(); ++n) {
      const int i = members_[n];
      const int layer = std::clamp(
          static_cast<int>((nodes_.reference[axis_][i] - bounds_.min[axis_]) / depth_ * layers_), 0,
          layers_ - 1);
      NodeCracks own = materials.at(i).cracks;
      sums[layers_] += own.crushing * nodes_.volume[i];
      if (debris[n]) {
        sums[layer] += nodes_.volume[i] * layers_ / depth_;
        sums[layers_ + 1] += nodes_.mass[i];
        sums[layers_ + 2] += nodes_.mass[i] * norm(nodes_.velocity.template vec<D>(i));
      }
      if (debris[n] || layer != 0) own.width[0] = 0;
      if (debris[n] || layer != layers_ - 1) own.width[1] = 0;
      worst.take_worst(own);
    }
    for (const int i : bars_.value_or(std::vector<int>{}))
      worst.bar_strain = max(worst.bar_strain, materials.at(i).plastic_strain);
    for (const NodeCracks& other : gather_from_ranks(worst)) worst.take_worst(other);
    sums = sum_each_over_ranks(std::move(sums));
    found.crack_width = worst.width;
    found.crushed_volume = sums[layers_];
    if (is_reinforced()) found.bar_strain = worst.bar_strain;

    found.has_unbridged_crack = worst.is_unbridged;
    found.spall_area = {sums[0], sums[layers_ - 1]};
    found.breach_area = *std::min_element(sums.begin(), sums.begin() + layers_);
    found.debris_mass = sums[layers_ + 1];
    found.debris_speed = sums[layers_ + 2] / max(found.debris_mass, 1e-300);
    return found;
  }

  bool is_reinforced() const { return bars_ || !body_.bar_sheets.empty(); }
  double mass() const { return mass_; }

 private:
  /// Debris is all but the largest piece. In a solid with bars, pieces larger than two cubes of its
  /// depth count as held.
  std::vector<bool> find_debris(std::span<const std::int64_t> labels) const {
    const PieceSums volumes(members_, labels, nodes_.volume);
    double kept = volumes.largest;
    if (bars_) kept = min(kept, 2 * depth_ * square(depth_));
    std::vector<bool> debris;
    debris.reserve(members_.size());
    for (const int i : members_) debris.push_back(volumes.by_label.at(labels[i]) < kept);
    return debris;
  }

  const SolidSolver<D>& solid_;
  const Nodes<D>& nodes_;
  const Body& body_;
  std::vector<int> members_;
  std::optional<std::vector<int>> bars_;
  Box bounds_;
  /// The axis along which the body is thinnest.
  int axis_ = 0;
  int layers_ = 1;
  double depth_ = 0;
  double spacing_ = 0;
  double mass_ = 0;
};

}  // namespace

template <int D>
void survey_concrete(const SolidSolver<D>& solid, const Case& spec, RunSummary& summary) {
  if (std::ranges::none_of(spec.bodies, has_concrete)) return;
  const std::vector<std::int64_t> labels = label_nodes(solid);
  for (int b = 0; b < std::ssize(spec.bodies); ++b) {
    if (!has_concrete(spec.bodies[b])) continue;
    const ConcreteSurvey<D> survey(solid, spec, b);
    const ConcreteSummary& found = summary.concrete[b] = survey.measure(labels);
    if (std::ranges::max(found.crack_width) > 0)
      summary.body_states[b] = std::max(summary.body_states[b], BodyState::cracked);
    if (summary.body_states[b] == BodyState::broken && survey.is_reinforced() &&
        found.debris_mass < broken_share * survey.mass())
      summary.body_states[b] = BodyState::cracked;
  }
}

template void survey_concrete(const SolidSolver<2>&, const Case&, RunSummary&);
template void survey_concrete(const SolidSolver<3>&, const Case&, RunSummary&);

}  // namespace shardwave

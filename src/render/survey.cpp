#include "render/survey.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "render/scale.hpp"

namespace shardwave {
namespace {

void grow_around_nodes(Box& box, const Snapshot& snapshot, float most_damage) {
  for (std::size_t node = 0; node < snapshot.position.size(); ++node) {
    if (snapshot.damage[node] <= most_damage) {
      grow_to_hold(box, snapshot.position[node], snapshot.spacing[node] / 2);
    }
  }
}

/// Returns the bounds of the gas and of the bodies at the start.
Box starting_domain(const Case& spec, const Snapshot& first) {
  constexpr double far = std::numeric_limits<double>::infinity();
  Box box = spec.gas ? spec.gas->box : Box{{far, far, far}, {-far, -far, -far}};
  grow_around_nodes(box, first, 1);
  return box;
}

float peak_of(std::span<const float> values) {
  return values.empty() ? 0 : *std::ranges::max_element(values);
}

ColourScale scale_for_peaks(std::vector<float> peaks) {
  std::erase_if(peaks, [](float peak) { return peak < scene_style::rounding_noise; });
  if (peaks.empty()) return {};
  std::ranges::sort(peaks);
  const double typical =
      peaks[static_cast<std::size_t>(scene_style::share_of_peaks * peaks.size())];
  const double step = round_step(typical / 6);
  const double top = step * std::ceil(typical / step - 1e-6);
  return {top, peaks.back() > top * (1 + 1e-6)};
}

}  // namespace

Survey survey_frames(const Case& spec, int frames,
                     const std::function<Snapshot(int)>& snapshot_of) {
  const Snapshot first = snapshot_of(0);
  Survey survey;
  survey.window = starting_domain(spec, first);
  survey.cut = describe_scene(spec, survey.window).cuts()[0];
  if (!first.position.empty()) survey.solid_bounds = {first.position[0], first.position[0]};

  std::vector<float> gas_peaks;
  std::vector<float> solid_peaks;
  for (int frame = 0; frame < frames; ++frame) {
    const Snapshot snapshot = snapshot_of(frame);
    if (spec.gas) gas_peaks.push_back(peak_of(snapshot.gas_on_cut(survey.cut)));
    solid_peaks.push_back(peak_of(snapshot.value));
    grow_around_nodes(survey.solid_bounds, snapshot, frame == 0 ? 1 : scene_style::dust_damage);
  }
  survey.gas = scale_for_peaks(gas_peaks);
  const double fixed_top = choose_colouring(spec).top;
  survey.solid = fixed_top > 0 ? ColourScale{fixed_top} : scale_for_peaks(solid_peaks);

  if (!spec.gas) {
    const Box& bounds = survey.solid_bounds;
    const double margin = 0.03 * norm(bounds.max - bounds.min);
    for (const Point& corner : {bounds.min, bounds.max}) {
      grow_to_hold(survey.window, corner, margin);
    }
  }
  return survey;
}

}  // namespace shardwave

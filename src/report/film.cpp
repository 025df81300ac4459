#include "report/film.hpp"

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>

#include "render/palette.hpp"
#include "render/scene.hpp"
#include "report/html.hpp"
#include "report/node_clusters.hpp"
#include "report/packing.hpp"
#include "text/base64.hpp"

namespace shardwave {
namespace {

using FilmJson = nlohmann::ordered_json;

FilmJson film_point(const Point& point) { return {point[0], point[1], point[2]}; }

FilmJson describe_field(const SceneField& field) {
  constexpr std::array scales{"from zero", "from lowest", "logarithmic"};
  return {{"label", field.label},
          {"unit", field.unit},
          {"top", field.top},
          {"scale", scales[static_cast<int>(field.scale)]}};
}

FilmJson film_style() {
  using namespace scene_style;
  return {{"dustDamage", dust_damage},      {"nodeHalfWidth", node_half_width},
          {"widening", widening},           {"mostWidenedStrain", most_widened_strain},
          {"shareOfPeaks", share_of_peaks}, {"roundingNoise", scene_style::rounding_noise},
          {"toLamp", film_point(to_lamp)},  {"edgeSlope", edge_slope}};
}

/// Returns the colour maps of the PNG pictures, so that the animation matches them.
FilmJson film_colours(int dimension) {
  constexpr int stops = 16;
  const Palette palette(dimension == 3);
  FilmJson ramps;
  for (int stop = 0; stop < stops; ++stop) {
    ramps["gas"].push_back(palette.colours()[Palette::gas(stop / (stops - 1.0F))]);
    ramps["solid"].push_back(palette.colours()[palette.solid(stop / (stops - 1.0F))]);
  }
  return ramps;
}

class FilmMaker {
 public:
  FilmMaker(const SavedRun& run, std::size_t budget) : run_(run) {
    if (run.has_gas) gas_.emplace(run.folder, 0);
    for (const SceneField& field : scene_field::of_gas) {
      if (gas_ && gas_->has(field.array)) gas_fields_.push_back(field);
    }
    if (!run.bodies.empty()) solid_.emplace(run.folder, 0);
    find_scene();
    lay_grids();
    fit_into(budget);
  }

  FilmJson json() const {
    FilmJson film = describe();
    std::vector<FilmJson> frames(shown_);
    const std::int64_t last = std::ssize(run_.frame_times) - 1;
    for_each_frame(shown_, [&](int index) {
      frames[index] = pack_frame(static_cast<int>(index * last / std::max(shown_ - 1, 1)));
    });
    film["frames"] = std::move(frames);
    return film;
  }

 private:
  void find_scene() {
    constexpr double far = std::numeric_limits<double>::infinity();
    const Box empty{{far, far, far}, {-far, -far, -far}};
    scene_ = {run_.dimension, empty, {}, run_.outline.region, {}};
    for (const Point& at : run_.outline.charges)
      scene_.marks.push_back({MarkKind::charge, "charge", at});
    for (const Probe& gauge : run_.outline.gauges) {
      scene_.marks.push_back({MarkKind::gauge, gauge.name, gauge.at});
    }
    if (gas_) {
      const auto& lines = gas_->coordinates;
      scene_.domain = {make_vec<3>([&](int axis) { return lines[axis].front(); }),
                       make_vec<3>([&](int axis) { return lines[axis].back(); })};
    }
    if (solid_) {
      scene_.bodies.assign(run_.bodies.size(), empty);
      const std::span<const float> spacing = solid_->numbers("spacing");
      for (std::size_t node = 0; node < solid_->count; ++node) {
        for (Box* box : {&scene_.bodies.at(solid_->body[node]), &scene_.domain}) {
          grow_to_hold(*box, solid_->position[node], spacing[node] / 2);
        }
      }
    }
    cuts_ = scene_.cuts();
  }

  void lay_grids() {
    grids_.clear();
    if (!gas_) return;
    for (const CutPlane& cut : cuts_) grids_.emplace_back(gas_->coordinates, cut, stride_);
  }

  std::size_t gas_bytes() const {
    std::size_t points = 0;
    for (const CutGrid& grid : grids_) points += grid.across.size() * grid.up.size();
    return points * gas_fields_.size() * shown_;
  }

  std::size_t bytes_a_node() const {
    return 4 * sizeof(float) + (2 * run_.dimension + scene_field::of_solid.size()) * shown_;
  }

  void fit_into(std::size_t budget) {
    constexpr int most_frames = 121;
    constexpr int least_frames = 31;
    const auto solid_bytes = [&] { return solid_ ? solid_->count * bytes_a_node() : 0; };
    shown_ = std::min<int>(most_frames, std::ssize(run_.frame_times));
    while (shown_ > least_frames && gas_bytes() + solid_bytes() > budget) --shown_;
    // The solid may take up to 60% of the budget, and the gas gets the rest.
    const std::size_t gas_budget = budget - std::min(solid_bytes(), budget * 6 / 10);
    while (gas_bytes() > gas_budget && std::cmp_less(stride_, gas_->count)) {
      ++stride_;
      lay_grids();
    }
    if (!solid_) return;
    const std::size_t left = budget - std::min(budget, gas_bytes());
    clusters_.emplace(*solid_, run_.dimension, std::max<std::size_t>(left / bytes_a_node(), 1));
  }

  FilmJson describe() const {
    FilmJson film{{"dimension", run_.dimension},
                  {"framesInRun", run_.frame_times.size()},
                  {"domain", {film_point(scene_.domain.min), film_point(scene_.domain.max)}},
                  {"colours", film_colours(run_.dimension)},
                  {"style", film_style()},
                  {"markers", FilmJson::array()}};
    constexpr std::size_t most_markers = 40;
    for (const Mark& mark :
         std::span(scene_.marks).first(std::min(scene_.marks.size(), most_markers))) {
      const char* kind = mark.kind == MarkKind::charge ? "charge" : "gauge";
      film["markers"].push_back({{"kind", kind}, {"name", mark.name}, {"at", film_point(mark.at)}});
    }
    for (std::size_t cut = 0; cut < cuts_.size(); ++cut) {
      FilmJson entry{{"normal", cuts_[cut].normal}, {"offset", cuts_[cut].offset}};
      if (gas_) entry.update({{"across", grids_[cut].across}, {"up", grids_[cut].up}});
      film["cuts"].push_back(std::move(entry));
    }
    if (gas_) {
      film["gas"]["stride"] = stride_;
      for (const SceneField& field : gas_fields_)
        film["gas"]["fields"].push_back(describe_field(field));
      if (!run_.outline.ambient_pressure) {
        film["gas"]["fields"][0] = describe_field({"", "pressure", "Pa", FieldScale::from_lowest});
      }
    }
    if (clusters_) {
      const auto places = std::as_bytes(std::span(clusters_->places));
      film["solid"] = {
          {"count", clusters_->size()},
          {"nodesInRun", solid_->count},
          {"origin", film_point(clusters_->origin)},
          {"places", encode_base64({reinterpret_cast<const char*>(places.data()), places.size()})}};
      // Merged nodes are drawn as cubes.
      if (clusters_->size() == solid_->count && !solid_->elements.empty()) {
        film["solid"]["elements"] = encode_base64(bytes_in(std::span(solid_->elements)));
        film["solid"]["thickness"] = encode_base64(bytes_in(solid_->thickness));
      }
      for (const SceneField& field : scene_field::of_solid)
        film["solid"]["fields"].push_back(describe_field(field));
    }
    return film;
  }

  /// Returns a field's values on all the cuts, one cut after another.
  std::vector<float> gas_on_cuts(const GasArrays& gas, std::string_view array) const {
    std::vector<float> values;
    for (const CutGrid& grid : grids_) {
      const std::vector<float> slice =
          array == "velocity" ? grid.sample(gas.vectors(array)) : grid.sample(gas.numbers(array));
      values.insert(values.end(), slice.begin(), slice.end());
    }
    if (array == "pressure") {
      const auto ambient = static_cast<float>(run_.outline.ambient_pressure.value_or(0));
      for (float& value : values) value -= ambient;
    }
    return values;
  }

  FilmJson pack_frame(int frame) const {
    FilmJson entry{{"time", run_.frame_times[frame]}};
    FramePacker packer;
    const auto add = [&](const char* part, const SceneField& field,
                         const std::vector<float>& values) {
      const ByteScale scale =
          packer.add_field(values, field.scale == FieldScale::logarithmic ? 1e-6F : 0.01F);
      entry[part].push_back({scale.lowest, scale.highest, scale.knee});
    };
    if (gas_) {
      const GasArrays gas(run_.folder, frame, gas_->count);
      for (const SceneField& field : gas_fields_) add("gas", field, gas_on_cuts(gas, field.array));
    }
    if (clusters_) {
      const SolidArrays solid(run_.folder, frame, solid_->count);
      for (const SceneField& field : scene_field::of_solid) {
        add("solid", field,
            std::string_view(field.array) == "velocity"
                ? clusters_->largest(solid.vectors(field.array))
                : clusters_->largest(solid.numbers(field.array)));
      }
      // Displacements are limited, because dust that has flown far would leave too few quantisation
      // steps for the rest.
      const auto limit = static_cast<float>(20 * norm(scene_.domain.max - scene_.domain.min));
      entry["reach"] = packer.add_vectors(clusters_->leading(solid.vectors("displacement")),
                                          run_.dimension, limit);
    }
    entry["bytes"] = packer.finish();
    return entry;
  }

  const SavedRun& run_;
  /// The arrays of the first frame.
  std::optional<GasArrays> gas_;
  std::optional<SolidArrays> solid_;
  std::vector<SceneField> gas_fields_;
  Scene scene_;
  std::vector<CutPlane> cuts_;
  int shown_ = 0;
  int stride_ = 1;
  std::vector<CutGrid> grids_;
  std::optional<NodeClusters> clusters_;
};

}  // namespace

std::string film_json(const SavedRun& run, std::size_t budget) {
  const std::string json =
      FilmMaker(run, budget).json().dump(-1, ' ', false, FilmJson::error_handler_t::replace);
  // In a script element, a name with "</script>" in it would end the data and start markup.
  std::string safe;
  safe.reserve(json.size());
  std::size_t start = 0;
  for (std::size_t at = json.find('<'); at != json.npos; at = json.find('<', start)) {
    safe.append(json, start, at - start).append("\\u003c");
    start = at + 1;
  }
  return safe.append(json, start);
}

}  // namespace shardwave

#include "loading/empirical/exposed_faces.hpp"

#include <fmt/format.h>

#include <numbers>

#include "gas/equations/kingery_bulmash.hpp"
#include "loading/empirical/load_doubts.hpp"
#include "model/errors.hpp"

namespace shardwave {
namespace {

class ExposureSurvey {
 public:
  explicit ExposureSurvey(const Case& spec) : spec_(spec), triangles_(spec.bodies.size()) {
    found_.doubts.resize(spec.bodies.size());
  }

  void add_faces(const Nodes<3>& nodes, const Surface<3>& surface) {
    surface_ = &surface;
    for (const Facet& facet : surface.facets()) {
      // A rod casts no shadow, and the back of a shell casts the same one as its front.
      if (facet.kind != FacetKind::rod && facet.kind != FacetKind::shell_back)
        add_quad(surface.outline(nodes, facet, true), triangles_[facet.body]);
    }
  }

  BlastExposure run() {
    for (std::vector<Triangle>& own : triangles_) own = concatenate_ranks(own);
    const SightLines sight(spec_, std::move(triangles_));
    for (std::size_t c = 0; c < spec_.charges.size(); ++c) {
      check_charge(sight, spec_.charges[c]);
      for (const Probe& gauge : spec_.gauges)
        check_probe(sight, c, "gauge", gauge.name, gauge.at, 0);
      for (const LoadPanel& panel : spec_.panels)
        check_probe(sight, c, "panel", panel.name, panel.center, norm(panel.edges[0]));
      for (int b = 0; b < std::ssize(spec_.bodies); ++b) {
        if (spec_.bodies[b].host < 0 && !spec_.bodies[b].fixed) expose_body(sight, c, b);
      }
    }
    std::ranges::stable_sort(found_.faces, {}, &ExposedFace::facet);
    return std::move(found_);
  }

 private:
  void warn(std::string_view finding) {
    const std::string text =
        fmt::format("{}. Add [gas] with a resolution to simulate that", finding);
    if (std::ranges::count(found_.warnings, text) == 0) found_.warnings.push_back(text);
  }

  void check_range(std::size_t c, const std::string& what, double nearest, double furthest) const {
    using namespace kingery_bulmash;
    const Charge& charge = spec_.charges[c];
    const double root = cube_root_of_mass(charge);
    const double least = least_z(charge.burst);
    if (nearest >= least * root && furthest <= most_z * root) return;
    const double distance = nearest < least * root ? nearest : furthest;
    throw InputError(
        fmt::format("charge.{}.center", c),
        fmt::format(
            "{} is {:.4g} m from this charge, at a scaled distance Z of {:.3g}. The "
            "Kingery-Bulmash curves hold for Z from {} to {} m/kg^(1/3), which is {:.3g} to "
            "{:.3g} m here. Move it, or add [gas]",
            what, distance, distance / root, least, most_z, least * root, most_z * root));
  }

  void check_charge(const SightLines& sight, const Charge& charge) {
    if (const double share = sight.enclosed_share(charge); share > SightLines::confining_share) {
      warn(
          fmt::format("surfaces confine the charge on {:.0f}% of its sides. The curves know no "
                      "reflections and no quasi-static gas pressure, so the loads are too low",
                      100 * share));
      for (std::vector<LoadDoubt>& doubts : found_.doubts)
        doubts.push_back({found_.warnings.back()});
    }
    for (const RigidWall& wall : spec_.rigid_walls) {
      const bool on_it =
          abs(dot(charge.center - wall.point, wall.normal)) < 0.1 * std::cbrt(charge.mass);
      if (!on_it || !(wall.mirror || (charge.burst == Burst::surface && wall.normal[2] > 0.99)))
        warn(
            "the Kingery-Bulmash curves leave out reflections from a rigid_wall, so the loads may "
            "be too low");
    }
    if (spec_.charges.size() > 1)
      warn("the waves of several charges are added up, though they are stronger where they meet");
  }

  void check_probe(const SightLines& sight, std::size_t c, const char* kind,
                   const std::string& name, const Point& place, double size) {
    const Point toward = spec_.charges[c].center - place;
    const std::string what = fmt::format("{} '{}'", kind, name);
    check_range(c, what, norm(toward), norm(toward));
    if (sight.anything_blocks(place + max(0.01, min(0.1 * size / norm(toward), 0.5)) * toward,
                              place + toward))
      warn(fmt::format("{} is shielded from the charge, but reads its whole wave", what));
  }

  std::vector<BodyFace> faces_toward(const Charge& charge, int body) const {
    std::vector<BodyFace> faces;
    for (const Facet& facet : surface_->facets()) {
      if (facet.body != body || (facet.is_hidden && facet.kind == FacetKind::rod)) continue;
      const Point toward = spec_.bodies[body].exposed.value_or(charge.center - facet.center);
      faces.push_back({body, facet.center + facet.offset + facet.lift * facet.normal,
                       surface_->normal_toward(facet, toward), surface_->area_toward(facet, toward),
                       &facet});
    }
    return faces;
  }

  static bool is_back(const BodyFace& face, const Point& front) {
    return dot(face.normal, front) < -1 / std::numbers::sqrt2;
  }

  /// Returns the cosine of the angle of incidence; 0 in the body's own shadow, and −1 inside it.
  double illuminate(const SightLines& sight, const Charge& charge, const BodyFace& face,
                    Illumination& light) const {
    const Body& body = spec_.bodies[face.body];
    const Point eye = face.middle + face.facet->roughness * face.normal;
    const double cosine = dot(face.normal, unit_vector(charge.center - face.middle));
    const double shown = cosine * face.area;
    light.area += face.area;
    if (charge.burst == Burst::surface &&
        face.middle[2] < charge.center[2] - 0.25 * std::cbrt(charge.mass))
      light.buried += face.area;
    const bool is_unexposed = body.exposed && is_back(face, *body.exposed);
    // A charge on the ground grazes the underside of any roof.
    if (is_unexposed && cosine > 0.5 && !sight.anything_blocks(eye, charge.center))
      light.shown_by_back += shown;
    if (cosine <= 1e-9 || is_unexposed || sight.body_blocks(face.body, eye, charge.center)) {
      const Box box = bounding_box(body.shape, 3);
      return sight.body_blocks(face.body, eye, eye + norm(box.max - box.min) * face.normal) ? -1
                                                                                            : 0;
    }
    light.shown += shown;
    light.normal += shown * face.normal;
    light.middle += shown * face.middle;
    light.oblique += shown * oblique_factors(cosine);
    if (sight.anything_blocks(eye, charge.center)) {
      light.shielded += shown;
      if (sight.own_building_blocks(face.body, eye, charge.center)) light.indoors += shown;
    }
    return cosine;
  }

  void expose_body(const SightLines& sight, std::size_t c, int b) {
    const Charge& charge = spec_.charges[c];
    const Body& body = spec_.bodies[b];
    const std::vector<BodyFace> faces = faces_toward(charge, b);
    std::vector<double> cosines(faces.size());
    auto light =
        sum_over_ranks(ordered_sum<Illumination>(std::ssize(faces), 64, [&](int begin, int end) {
          Illumination sum;
          for (int n = begin; n < end; ++n) cosines[n] = illuminate(sight, charge, faces[n], sum);
          return sum;
        }));
    const Point outward = body.exposed.value_or(unit_vector(light.normal));
    double nearest = HUGE_VAL;
    double furthest = 0;
    double cancelled = 0;
    int last_loaded = -1;
    for (std::size_t n = 0; n < faces.size(); ++n) {
      const BodyFace& face = faces[n];
      if (cosines[n] < 0 || (cosines[n] == 0 && is_back(face, outward))) continue;
      if (face.facet->kind == FacetKind::shell_front && face.facet->cell == last_loaded &&
          abs(dot(face.normal, outward)) < 0.5)
        cancelled += 2 * face.area;
      last_loaded = face.facet->cell;
      const double distance = norm(charge.center - face.middle);
      nearest = min(nearest, distance);
      furthest = max(furthest, distance);
      found_.faces.push_back({face, BlastWave(charge, distance, cosines[n])});
    }
    light.cancelled = sum_over_ranks(cancelled);
    check_range(c, fmt::format("body '{}'", body.name), min_over_ranks(nearest),
                max_over_ranks(furthest));
    check_front(sight, charge, body, light);
    add_load_doubts(spec_, sight, charge, body, light, found_.doubts[b]);
  }

  void check_front(const SightLines& sight, const Charge& charge, const Body& body,
                   const Illumination& front) {
    using namespace kingery_bulmash;
    constexpr double sound_speed = 340;
    constexpr double notable = 0.05;
    if (front.buried > notable * front.area) {
      found_.warnings.push_back(fmt::format(
          "body '{}' lies below the ground of the surface burst, but is loaded as if it stood in "
          "the air",
          body.name));
    }
    if (front.shown < 1e-6 * front.area) {
      if (!body.exposed)
        found_.warnings.push_back(
            fmt::format("the charge sees body '{}' edge on, so the loads on its two sides cancel. "
                        "Give it `exposed`, "
                        "the side that is open to the blast",
                        body.name));
      return;
    }
    if (front.shielded > notable * front.shown) {
      warn(fmt::format("{:.0f}% of body '{}' is shielded from the charge, but takes the whole load",
                       100 * front.shielded / front.shown, body.name));
    }
    // The clearing wave runs in from an edge at the speed of sound, for as long as the pulse lasts.
    const Point middle = (1 / front.shown) * front.middle;
    const double distance = norm(middle - charge.center);
    const double reach = sound_speed * 2 * value_of(reflected_impulse, charge, distance) /
                         value_of(reflected_peak, charge, distance);
    if (norm(front.normal) > front.shown / 2 &&
        sight.has_edge_within(middle, unit_vector(front.normal), reach,
                              min(distance / 2, sqrt(front.shown)))) {
      warn(fmt::format(
          "body '{}' has a free edge within {:.2g} m of its middle. Unless it is part of a "
          "larger face, clearing around that edge makes its real load lower",
          body.name, reach));
    }
  }

  const Case& spec_;
  /// It is null in a case with no bodies.
  const Surface<3>* surface_ = nullptr;
  std::vector<std::vector<Triangle>> triangles_;
  BlastExposure found_;
};

}  // namespace

BlastExposure find_exposure(const Case& spec, const Nodes<3>* nodes, const Surface<3>* surface) {
  ExposureSurvey survey(spec);
  if (nodes != nullptr) survey.add_faces(*nodes, *surface);
  return survey.run();
}

}  // namespace shardwave

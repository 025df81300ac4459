#include "gas/radial/radial_scheme.hpp"

#include "exec/loops.hpp"
#include "gas/common/ambient.hpp"

namespace shardwave {
namespace {

GasSample sample_blast(const RadialScheme::Blast& blast, const Point& point) {
  const Point offset = point - blast.place.center;
  const double radius = norm(offset);
  GasSample found = blast.gas.sample(radius);
  found.velocity = (radius > 0 ? found.velocity[0] / radius : 0) * offset;
  return found;
}

/// The rays are spread evenly by the golden angle, and are mirrored in any wall through the centre.
std::vector<std::pair<double, Point>> rays_within(const Box& box, const Placement& place) {
  constexpr int count = 1 << 15;
  std::vector<std::pair<double, Point>> rays;
  for (int n = 0; n < count; ++n) {
    const double z = (2 * n + 1.0) / count - 1;
    const double angle = 2 * std::numbers::pi * std::numbers::phi * n;
    Point way{sqrt(1 - z * z) * std::cos(angle), sqrt(1 - z * z) * std::sin(angle), z};
    double length = HUGE_VAL;
    for (int k = 0; k < 3; ++k) {
      if (way[k] * place.inward[k] < 0) way[k] = -way[k];
      if (way[k] != 0)
        length = min(length, ((way[k] > 0 ? box.max : box.min)[k] - place.center[k]) / way[k]);
    }
    rays.emplace_back(length, way);
  }
  std::ranges::sort(rays, {}, &std::pair<double, Point>::first);
  for (int n = count - 2; n >= 0; --n) rays[n].second += rays[n + 1].second;
  return rays;
}

/// What a blast holds beyond still air outside the box, as part of a whole sphere.
GasTotals excess_outside(const RadialScheme::Blast& blast) {
  GasTotals sum;
  if (blast.rays.empty() || blast.gas.extent() <= blast.place.to_opening) return sum;
  auto ray = blast.rays.begin();
  double inner = 0;
  for (const RadialBlast::Shell& shell : blast.gas.shells()) {
    while (ray != blast.rays.end() && ray->first < (inner + shell.outer_radius) / 2) ++ray;
    const double each = 4 * std::numbers::pi / static_cast<double>(blast.rays.size());
    const double angle = each * static_cast<double>(ray - blast.rays.begin());
    const Point ways = blast.rays[0].second - (ray == blast.rays.end() ? Point{} : ray->second);
    const double volume = shell.mass / shell.density;
    sum += {angle * (shell.mass - volume * blast.air[0]),
            angle * (shell.mass * shell.energy - volume * blast.air[4]),
            (each * shell.mass * shell.velocity) * ways};
    inner = shell.outer_radius;
  }
  return sum;
}

}  // namespace

RadialScheme::RadialScheme(const GasSpec& spec, const Mixture& mixture,
                           std::span<const Placement> places) {
  for (std::size_t index = 0; index < places.size(); ++index) {
    const Placement& place = places[index];
    const Charge& charge = spec.charges[index];
    const auto ambient = ambient_state<3>(spec, place.center);
    const double density = mixture.air.density(ambient[0], ambient[4]);
    blasts_.push_back(
        {place,
         {density, 0, 0, 0, mixture.energy_of_air(density, ambient[0])},
         RadialBlast(mixture, charge.mass, ambient[0], density,
                     RadialBlast::default_shells_per_radius,
                     mixture.closure == Mixture::Closure::hot_air && charge.afterburn)});
    if (place.to_opening < place.clear_of_boundary)
      blasts_.back().rays = rays_within(spec.box, place);
  }
}

bool RadialScheme::is_whole() const {
  return std::ranges::all_of(blasts_, [](const Blast& blast) {
    return blast.gas.extent() <= (1 + 1e-6) * blast.place.to_boundary;
  });
}

bool RadialScheme::find_room(std::span<const Sphere> obstacles) {
  constexpr double least_room = 0.01;
  bool cramped = false;
  for (Blast& blast : blasts_) {
    double clear = blast.place.clear_of_boundary;
    for (const Sphere& obstacle : obstacles)
      clear = min(clear, norm(obstacle.center - blast.place.center) - obstacle.radius);
    blast.room = min_over_ranks(clear) - blast.gas.extent();
    for (const Blast& other : blasts_) {
      if (&other == &blast) continue;
      const double gap =
          norm(other.place.center - blast.place.center) - other.gas.extent() - blast.gas.extent();
      blast.room = min(blast.room, gap / 2);
    }
    cramped = cramped || blast.room < least_room * blast.gas.extent();
  }
  return !cramped;
}

double RadialScheme::longest_step(std::span<const Point> gauges) const {
  // In one step a front may travel these shares of its radius and of its distance from a gauge.
  constexpr double of_radius = 0.04;
  constexpr double of_distance = 0.1;
  double step = std::numeric_limits<double>::infinity();
  for (const Blast& blast : blasts_) {
    const RadialBlast& gas = blast.gas;
    double travel = min(of_radius * gas.extent(), blast.room / 2);
    for (const Point& gauge : gauges) {
      travel = min(travel, of_distance * abs(norm(gauge - blast.place.center) - gas.front()));
    }
    travel = max(travel, 0.5 * gas.extent() / RadialBlast::default_shells_per_radius);
    step = min(step, travel / gas.front_speed());
  }
  return step;
}

void RadialScheme::step(double dt) {
  for (Blast& blast : blasts_) blast.gas.advance(dt);
}

const RadialScheme::Blast* RadialScheme::blast_at(const Point& point) const {
  for (const Blast& blast : blasts_) {
    if (norm(point - blast.place.center) < blast.gas.extent()) return &blast;
  }
  return nullptr;
}

void RadialScheme::sample(std::span<const Point> points, std::span<GasSample> samples) const {
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (const Blast* blast = blast_at(points[k])) samples[k] = sample_blast(*blast, points[k]);
  }
}

void RadialScheme::fill(GasFrame& frame) const {
  const std::int64_t first = share_of(std::ssize(frame.pressure)).begin;
  const auto& [x, y, z] = frame.coordinates;
  parallel_for_each(std::ssize(frame.pressure), [&, &x = x, &y = y, &z = z](std::size_t place) {
    const std::size_t row = (first + place) / x.size();
    const Point point{x[(first + place) % x.size()], y[row % y.size()], z[row / y.size()]};
    const Blast* blast = blast_at(point);
    if (blast == nullptr) return;
    set_corner(frame, place, sample_blast(*blast, point));
    if (frame.peak_overpressure.empty()) return;
    const RadialBlast::Station so_far = blast->gas.exposure(norm(point - blast->place.center));
    frame.peak_overpressure[place] = so_far.peak_overpressure;
    frame.positive_impulse[place] = so_far.positive_impulse;
  });
}

void RadialScheme::fill(SurfaceFrame& frame) const {
  for (std::size_t facet = 0; facet < frame.pressure.size(); ++facet) {
    const Point point = frame.center(facet);
    const Blast* blast = blast_at(point);
    // The underside of the ground is left alone.
    if (blast == nullptr ||
        dot(blast->place.inward, point - blast->place.center) < -1e-4 * blast->gas.extent())
      continue;
    const double radius = norm(point - blast->place.center);
    const RadialBlast::Station so_far = blast->gas.exposure(radius);
    frame.pressure[facet] = static_cast<float>(blast->gas.sample(radius).pressure);
    frame.peak_overpressure[facet] = static_cast<float>(so_far.peak_overpressure);
    frame.positive_impulse[facet] = static_cast<float>(so_far.positive_impulse);
    if (so_far.peak_overpressure > 0)
      frame.arrival_time[facet] = static_cast<float>(so_far.arrival_time);
  }
}

void RadialScheme::add_totals(GasTotals& totals) const {
  for (const Blast& blast : blasts_) {
    const GasTotals excess = blast.gas.excess();
    const double share = blast.place.share();
    totals.mass += share * excess.mass;
    totals.energy += share * excess.energy;
    // Over half a sphere, the mean of the outward direction is ½ along its axis.
    totals.momentum += (share * excess.momentum[0] / 2) * blast.place.inward;
    const GasTotals outside = excess_outside(blast);
    totals += {-share * outside.mass, -share * outside.energy, -share * outside.momentum,
               -share * outside.energy, share * blast.gas.afterburn_energy()};
  }
}

void RadialScheme::add_fallbacks(Fallbacks& fallbacks) const {
  for (const Blast& blast : blasts_) fallbacks["retaken_radial_steps"] += blast.gas.retaken_steps();
}

void RadialScheme::serialize(const Archive& gas_archive) {
  for (std::size_t index = 0; index < blasts_.size(); ++index) {
    const Archive archive = gas_archive.part("radial/" + std::to_string(index), 2);
    archive.value("room", blasts_[index].room);
    blasts_[index].gas.serialize(archive);
  }
}

}  // namespace shardwave

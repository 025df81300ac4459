#include "loading/empirical/empirical_probes.hpp"

#include <algorithm>

#include "gas/equations/kingery_bulmash.hpp"
#include "model/thin_mesh.hpp"

namespace shardwave {
namespace {

/// Air of γ = 1.4 behind a shock of this overpressure, by Rankine and Hugoniot.
GasSample shocked_air(double overpressure, const Point& direction) {
  using namespace kingery_bulmash;
  const double gas_constant = GasSpec{}.gas_constant;
  const double density = ambient_pressure / (gas_constant * ambient_temperature);
  const double pressure = max(ambient_pressure + overpressure, 0.01 * ambient_pressure);
  const double rise = (6 * pressure + ambient_pressure) / (pressure + 6 * ambient_pressure);
  const double speed = overpressure * sqrt(5 / (density * (6 * pressure + ambient_pressure)));
  return {pressure, rise * density, pressure / (gas_constant * rise * density), speed * direction};
}

/// Times that differ by less than this share are the same.
constexpr double same_time = 1e-12;
/// A front is sampled this share of its arrival time before it and after it.
constexpr double beside_front = 1e-9;

void sort_times(std::vector<double>& times) {
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end(),
                          [](double a, double b) { return b - a < same_time * b; }),
              times.end());
}

/// Returns at most `count` of the times, at even steps of index, including the first and the last.
std::vector<double> thinned(std::vector<double> times, std::size_t count) {
  sort_times(times);
  if (times.size() <= count) return times;
  std::vector<double> kept(count);
  for (std::size_t n = 0; n < count; ++n) kept[n] = times[n * (times.size() - 1) / (count - 1)];
  return kept;
}

}  // namespace

EmpiricalProbes::EmpiricalProbes(std::span<const Charge> charges, std::span<const Site> sites) {
  // Samples cluster near the front, so that the trapezoidal rule gives the impulse to about 0.1%.
  constexpr int parts = 100;
  // The decay is sampled for about one in this many points of a panel.
  constexpr std::size_t stride = 16;
  for (const Site& site : sites) {
    Reader& reader = readers_.emplace_back();
    reader.points = static_cast<double>(site.points.size());
    std::vector<double> times;
    for (const Charge& charge : charges) {
      double last = 0;
      for (std::size_t n = 0; n < site.points.size(); ++n) {
        const Point offset = site.points[n] - charge.center;
        const Point direction = unit_vector(offset);
        const BlastWave wave(charge, norm(offset), -dot(direction, site.normal));
        reader.waves.push_back({wave, direction});
        reader.start = min(reader.start, wave.arrival());
        reader.end = max(reader.end, wave.end());
        last = max(last, wave.arrival() + wave.positive_duration());
        for (const double side : {-1, 1})
          times.push_back((1 + side * beside_front) * wave.arrival());
        // The points lie in rows of `stride`, so these run along a diagonal.
        for (int part = 1; part <= parts && n % (stride + 1) == 0; ++part)
          times.push_back(wave.arrival() +
                          std::pow(1.0 * part / parts, 3) * wave.positive_duration());
      }
      times.push_back(last);
    }
    sort_times(times);
    for (const double time : times)
      reader.samples.push_back({time, overpressure(readers_.size() - 1, time)});
  }
  choose_rows();
}

/// Each peak gets a row, with one just before it. The other rows sample the rest of the histories.
void EmpiricalProbes::choose_rows() {
  // These make fewer rows than a run has anyway, and hold all the samples of six gauges.
  constexpr std::size_t most_peaks = 100;
  constexpr std::size_t most_others = 620;
  std::vector<double> peaks;
  std::vector<double> others;
  for (const Reader& reader : readers_) {
    peaks.push_back(std::ranges::max(reader.samples, {}, &Sample::overpressure).time);
    for (const Sample& sample : reader.samples) others.push_back(sample.time);
  }
  rows_ = thinned(std::move(others), most_others);
  for (const double peak : thinned(std::move(peaks), most_peaks))
    rows_.insert(rows_.end(), {peak * (1 - beside_front) / (1 + beside_front), peak});
  sort_times(rows_);
}

double EmpiricalProbes::overpressure(std::size_t probe, double time) const {
  const Reader& reader = readers_[probe];
  if (time < reader.start || time >= reader.end) return 0;
  double sum = 0;
  for (const Wave& wave : reader.waves) sum += wave.pulse.overpressure(time);
  return sum / reader.points;
}

GasSample EmpiricalProbes::air(std::size_t probe, double time) const {
  Point direction{};
  for (const Wave& wave : readers_[probe].waves)
    direction += abs(wave.pulse.overpressure(time)) * wave.direction;
  return shocked_air(overpressure(probe, time), unit_vector(direction));
}

auto EmpiricalProbes::history(std::size_t probe, double end) const -> std::vector<Sample> {
  std::vector<Sample> samples{{0, 0}};
  for (const Sample& sample : readers_[probe].samples) {
    if (sample.time < end) samples.push_back(sample);
  }
  if (end > 0) samples.push_back({end, overpressure(probe, end)});
  return samples;
}

std::span<const double> EmpiricalProbes::rows_between(double from, double to) const {
  const auto first = std::ranges::upper_bound(rows_, (1 + same_time) * from);
  return {first, std::lower_bound(first, rows_.end(), (1 - same_time) * to)};
}

}  // namespace shardwave

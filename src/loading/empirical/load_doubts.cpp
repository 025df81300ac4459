#include "loading/empirical/load_doubts.hpp"

#include <numbers>

#include "loading/empirical/blast_wave.hpp"
#include "model/body_form.hpp"
#include "model/walls.hpp"

namespace shardwave {
namespace {

constexpr const char* add_gas = ". Add [gas] with a resolution to simulate that";

BlastWave direct_wave(const Charge& charge, const BlastTarget& target) {
  const Point toward = charge.center - target.place;
  return {charge, norm(toward), dot(unit_vector(toward), target.normal)};
}

/// The factor by which reflections may raise the direct impulse. Merging shocks are stronger than
/// their sum, and reflect again: in a street and in a corner, the gas solver gives up to 50% more.
LoadDoubt doubt_of_reflections(std::span<const Reflection> reflections, const Charge& charge,
                               const BlastTarget& target, std::string cause) {
  constexpr double merging = 1.5;
  double impulse = 0;
  for (const Reflection& reflection : reflections)
    impulse += reflection.weight *
               BlastWave(charge, reflection.distance, reflection.cosine).positive_impulse();
  const double factor = 1 + merging * impulse / direct_wave(charge, target).positive_impulse();
  return {std::move(cause), factor, factor};
}

/// These doubts have no bounding factor, since the load is on the wrong side or cancels.
void add_side_doubts(const Body& body, const Illumination& light, std::vector<LoadDoubt>& doubts) {
  constexpr double notable = 0.1;
  const std::string name_side =
      ". Give it `exposed`, the side that is open to the blast, or add [gas]";
  if (light.buried > notable * light.area)
    doubts.push_back(
        {"it lies below the ground of the surface burst, where the Kingery-Bulmash curves do not "
         "hold"});
  if (body.exposed) return;
  if (light.cancelled > notable * light.area) {
    doubts.push_back(
        {"the Kingery-Bulmash curves load both sides of it, so that the loads cancel" + name_side});
  } else if (light.indoors > light.shown / 2) {
    doubts.push_back(
        {"its own building hides it from the charge, so the Kingery-Bulmash curves may load its "
         "inner side" +
         name_side});
  }
}

}  // namespace

void Illumination::operator+=(const Illumination& other) {
  for (const auto sum :
       {&Illumination::area, &Illumination::shown, &Illumination::shielded, &Illumination::indoors,
        &Illumination::shown_by_back, &Illumination::cancelled, &Illumination::buried})
    this->*sum += other.*sum;
  normal += other.normal;
  middle += other.middle;
  oblique += other.oblique;
}

/// These bound figures 2-9 and 2-10 of UFC 3-340-02, and the gas on a facade: the impulse is a
/// fifth higher at 45° and 45% higher at 70°, and the peak is twice as high from 45° on. The rule
/// is exact again at 90°.
Vec<double, 2> oblique_factors(double cosine) {
  const double angle = std::acos(min(cosine, 1)) * 180 / std::numbers::pi;
  const double grazing = std::clamp((90 - angle) / 10, 0.0, 1.0);
  return {1 + grazing * std::clamp((angle - 25) / 100, 0.0, 0.45),
          1 + grazing * std::clamp((angle - 25) / 20, 0.0, 1.0)};
}

BlastTarget target_on(const Body& body, const Charge& charge) {
  const BodyForm form(body, 3);
  const Point toward = unit_vector(charge.center - form.middle());
  const Point normal = body.exposed.value_or(
      form.is_flat() ? std::copysign(1.0, dot(form.normal, toward)) * form.normal : toward);
  const double depth =
      form.is_flat() ? 0 : dot(form.middle(), normal) - lowest_along(form.box, normal);
  return {form.middle() + (depth + 0.02 * norm(form.box.max - form.box.min)) * normal, normal};
}

std::optional<LoadDoubt> missing_ground_doubt(const Case& spec, const SightLines& sight,
                                              const Charge& charge, const Body& body) {
  const BlastTarget target = target_on(body, charge);
  const std::optional<Reflection> reflection =
      reflection_off_missing_ground(spec, sight, charge, target);
  if (!reflection) return std::nullopt;
  return doubt_of_reflections(
      std::span(&*reflection, 1), charge, target,
      "the charge is in free air, with no ground to reflect it. Give it burst = "
      "\"surface\", or add [gas] and a [[rigid_wall]] as the ground");
}

void add_load_doubts(const Case& spec, const SightLines& sight, const Charge& charge,
                     const Body& body, const Illumination& light, std::vector<LoadDoubt>& doubts) {
  add_side_doubts(body, light, doubts);
  const BlastTarget target = target_on(body, charge);
  const BlastWave wave = direct_wave(charge, target);
  if (light.shown_by_back > 0.1 * light.area) {
    const BlastWave behind = direct_wave(charge, {target.place, -target.normal});
    doubts.push_back(
        {"the charge has a clear view of the side that `exposed` leaves unloaded. Turn `exposed` "
         "round, or draw the building as an [[obstacle]]",
         behind.positive_impulse() / wave.positive_impulse(), behind.peak() / wave.peak()});
  }
  // Air flows around a curved or slender body, which lowers its load by more than this adds.
  if (body.kind != BodyKind::beam && norm(light.normal) > 0.95 * light.shown) {
    doubts.push_back({std::string("the wave strikes it obliquely, where the Kingery-Bulmash curves "
                                  "give too low a load") +
                          add_gas,
                      light.oblique[0] / light.shown, light.oblique[1] / light.shown});
  }
  const std::vector<Reflection> reflections =
      find_reflections(sight, spec.rigid_walls, charge, target);
  doubts.push_back(doubt_of_reflections(
      reflections, charge, target,
      std::string(
          "nearby surfaces reflect the blast onto it, which the Kingery-Bulmash curves leave out") +
          add_gas));
  if (auto doubt = missing_ground_doubt(spec, sight, charge, body)) doubts.push_back(*doubt);
  for (const Charge& other : spec.charges) {
    if (&other == &charge) break;
    // Two equal shocks that meet head on reflect as off a wall, which doubles their sum or more.
    const BlastWave second = direct_wave(other, target);
    if (max(wave.arrival(), second.arrival()) < min(wave.fading_time(), second.fading_time()))
      doubts.push_back(
          {std::string("waves are stronger than their sum where they meet") + add_gas, 1.25, 2});
  }
  std::erase_if(doubts, [](const LoadDoubt& doubt) {
    return max(doubt.impulse_factor, doubt.peak_factor) < 1.005;
  });
}

}  // namespace shardwave

/// --refine, which runs the case on coarser grids and estimates its discretisation error.

#include <fmt/format.h>

#include "model/mesh.hpp"
#include "render/scale.hpp"
#include "study/kinds.hpp"

namespace shardwave {
namespace {

bool has_own_spacing(const Body& body) { return body.spacing > 0 && body.host < 0; }

/// Returns the factor by which the case can be coarsened before a solid has under 2 nodes through
/// it, or a shell or a beam under 4 elements across.
double most_coarsening(const Case& spec) {
  double most = HUGE_VAL;
  for (const Body& body : spec.bodies) {
    if (!has_own_spacing(body) || body.fixed) continue;
    const Box box = bounding_box(body.shape, spec.dimension);
    Point size = box.max - box.min;
    std::ranges::sort(size.entry);
    const double across = size[body.kind == BodyKind::beam             ? 2
                               : body.is_thin() || spec.dimension == 2 ? 1
                                                                       : 0];
    const double cells = std::round(across / body.spacing);
    const double least = body.is_thin() ? 4 : 2;
    // A strip that is already narrower than that represents a cross-section, and sets no limit.
    if (cells > least) most = min(most, cells / least);
  }
  return most;
}

std::string spacing_setting(const Case& spec, std::size_t body, double factor) {
  return fmt::format("body.{}.spacing={:.12g}", body, factor * spec.bodies[body].spacing);
}

/// The mean lengths of the shortest and of the longest side of a body's elements. A solid has its
/// spacing for both, as far as its box takes a whole number of nodes.
std::array<double, 2> element_sides(const Body& body, int dimension) {
  const Box box = bounding_box(body.shape, dimension);
  if (!body.is_thin()) {
    const double longest = std::ranges::max((box.max - box.min).entry);
    const double side = longest / max(std::round(longest / body.spacing), 1);
    return {side, side};
  }
  const ThinMesh& mesh = body.mesh->thin;
  Vec<double, 3> sums{};
  for (const ThinElement& element : mesh.elements) {
    if (element.stiffens) continue;
    std::vector<double> sides;
    sides.reserve(element.corners);
    for (int c = 0; c < element.corners; ++c)
      sides.push_back(norm(mesh.nodes[element.nodes[(c + 1) % element.corners]] -
                           mesh.nodes[element.nodes[c]]));
    sums += Point{std::ranges::min(sides), std::ranges::max(sides), 1};
  }
  return {sums[0] / sums[2], sums[1] / sums[2]};
}

/// Stiffeners, folds and the facets of a file can keep a mesh from getting coarser. Its grids then
/// start from a finer spacing than the case's. This returns by how many factors of `ratio`, or
/// nothing if no shift works.
std::optional<int> find_shift(const TrialRunner& runner, const Case& spec, std::size_t body,
                              int count, double ratio) {
  const Box box = bounding_box(spec.bodies[body].shape, spec.dimension);
  Point size = box.max - box.min;
  std::ranges::sort(size.entry);
  const auto sides_at = [&](int level) {
    const Case other = runner.read({spacing_setting(spec, body, std::pow(ratio, level))}).spec();
    return element_sides(other.bodies[body], spec.dimension);
  };
  // A strip that is an element or two wide stands for a section, and is refined along its span.
  const bool is_strip = spec.bodies[body].is_thin() && size[1] < 2.5 * spec.bodies[body].spacing &&
                        size[2] > 4 * size[1];
  int differing = 0;
  auto coarse = sides_at(count - 1);
  for (int level = count - 2; level >= -count; --level) {
    const auto fine = sides_at(level);
    const auto differs = [&](int k) { return coarse[k] > std::pow(ratio, 0.4) * fine[k]; };
    differing =
        (is_strip ? differs(0) || differs(1) : differs(0) && differs(1)) ? differing + 1 : 0;
    if (differing == count - 1) return -level;
    coarse = fine;
  }
  return std::nullopt;
}

/// Returns the settings of one level of the study. `shifts` has the result of `find_shift` for each
/// body.
std::vector<std::string> settings_at(const Case& spec, int level, double ratio,
                                     std::span<const int> shifts) {
  const double factor = std::pow(ratio, level);
  std::vector<std::string> settings;
  for (std::size_t b = 0; b < spec.bodies.size(); ++b) {
    if (has_own_spacing(spec.bodies[b]) && level != shifts[b])
      settings.push_back(spacing_setting(spec, b, std::pow(ratio, level - shifts[b])));
  }
  if (spec.gas && level > 0) {
    const GasSpec& gas = *spec.gas;
    const auto first = [&](const auto& values) {
      return fmt::join(std::span(values).first(spec.dimension), ", ");
    };
    std::array<long, 3> elements{};
    for (int k = 0; k < 3; ++k) elements[k] = std::max(std::lround(gas.elements[k] / factor), 1L);
    // gas.resolution may have chosen these keys. They are fixed here, so that it does not choose
    // them again.
    settings.push_back(fmt::format("gas.min=[{}]", first(gas.box.min.entry)));
    settings.push_back(fmt::format("gas.max=[{}]", first(gas.box.max.entry)));
    settings.push_back(fmt::format("gas.levels={}", gas.levels));
    settings.push_back(fmt::format("gas.elements=[{}]", first(elements)));
    if (gas.refine)
      settings.push_back(fmt::format("gas.refine.spacing={:.12g}", factor * gas.refine->spacing));
  }
  if (spec.time.step && !settings.empty())
    settings.push_back(fmt::format(
        "time.step={:.12g}",
        factor * *spec.time.step / std::pow(ratio, shifts.empty() ? 0 : std::ranges::max(shifts))));
  return settings;
}

/// Extrapolates each result from the finest runs, down to the first one that failed or is not
/// valid.
void extrapolate_results(StudyFindings& findings, double ratio) {
  const std::vector<Trial>& trials = findings.trials;
  for (const auto& item : trials.back().results.items()) {
    if (!item.value().is_number()) continue;
    std::vector<double> values;
    for (auto trial = trials.rbegin(); trial != trials.rend(); ++trial) {
      const StudyJson value = trial->results.value(item.key(), StudyJson());
      if (!trial->completed() || !trial->message.empty() || !value.is_number()) break;
      values.insert(values.begin(), value.get<double>());
    }
    findings.convergence[item.key()] = extrapolate(values, ratio);
  }
}

/// `is_whole` says whether every grid of the case was refined.
void describe_convergence(StudyFindings& findings, bool is_whole) {
  const Trial& finest = findings.trials.back();
  for (const auto& item : finest.results.items()) {
    const std::string& key = item.key();
    const char* unit = headline_unit(key);
    if (unit == nullptr || item.value() == 0 || item.value().is_null() ||
        key.find(".checks.") != std::string::npos)
      continue;
    if (!item.value().is_number()) {
      const Trial& before = findings.trials[findings.trials.size() - 2];
      if (const StudyJson earlier = before.results.value(key, StudyJson()); earlier != item.value())
        findings.sentences.push_back(fmt::format("{} changes with the grid, from {} to {}.", key,
                                                 earlier.dump(), item.value().dump()));
      continue;
    }
    const auto& [estimate, error, order, note] = findings.convergence.at(key);
    std::string sentence = key + ": ";
    if (estimate && error)
      sentence += fmt::format("{} ± {}. ", display_quantity(*estimate, unit, 3),
                              display_quantity(*error, unit, 2));
    sentence += note;
    if (key.ends_with(".utilisation") && estimate && error) {
      sentence += *estimate - *error > 1 ? " The limits are exceeded, by more than the error bar."
                  : *estimate + *error > 1 || !finest.passes() || !is_whole
                      ? " That does not show the limits to be met."
                      : " The limits are met, by more than the error bar.";
    }
    findings.sentences.push_back(sentence);
  }
  if (!finest.reasons.empty())
    findings.sentences.push_back(fmt::format("On the finest grid, {}.", finest.reasons[0]));
}

}  // namespace

StudyWork plan_refinement(const TrialRunner& runner, int count, double ratio) {
  if (count < 2 || count > 8)
    throw InputError(
        "", fmt::format("--refine {}: give 2 to 8 resolutions; 3 can show convergence", count));
  if (ratio != 0 && !(ratio >= 1.1 && ratio <= 4))
    throw InputError("", fmt::format("--ratio {}: give 1.1 to 4", ratio));
  const Case spec = runner.read({}).spec();
  // Roache advises a refinement ratio of at least 1.3.
  if (ratio == 0) ratio = std::clamp(std::pow(most_coarsening(spec), 1.0 / (count - 1)), 1.3, 2.0);
  if (!spec.gas && std::ranges::none_of(spec.bodies, has_own_spacing))
    throw InputError("",
                     "--refine: the case has no gas and no spacing to change. Mesh it several "
                     "times, and use --vary");
  StudyFindings findings{"refine", {}, {"spacing, as a multiple of the case's", ""}};
  findings.more["ratio"] = ratio;
  std::vector<int> shifts(spec.bodies.size());
  bool is_whole = true;
  for (std::size_t b = 0; b < shifts.size(); ++b) {
    const Body& body = spec.bodies[b];
    if (body.fixed || body.host >= 0) continue;
    if (!has_own_spacing(body)) {
      is_whole = false;
      findings.sentences.push_back(fmt::format(
          "The mesh of '{}' is from a file, so the error bars leave out its error.", body.name));
      continue;
    }
    const std::optional<int> shift = find_shift(runner, spec, b, count, ratio);
    if (!shift) {
      throw InputError(
          "", fmt::format("--refine: the mesh of '{}' hardly changes with its spacing, so it can "
                          "give no error bar. Give it a finer spacing",
                          body.name));
    }
    shifts[b] = *shift;
    if (*shift == 0) continue;
    findings.sentences.push_back(fmt::format(
        "The mesh of '{}' cannot be made that much coarser, so its finest spacing is {} in "
        "place of the case's.",
        body.name, display_quantity(body.spacing / std::pow(ratio, *shift), "m", 3)));
  }
  const int common_shift = spec.gas || shifts.empty() ? 0 : std::ranges::max(shifts);
  for (int level = count - 1; level >= 0; --level) {
    const double factor = std::pow(ratio, level - common_shift);
    findings.trials.push_back(
        {fmt::format("spacing x {:.3g}", factor), settings_at(spec, level, ratio, shifts)});
    findings.places.push_back(factor);
    findings.curves.emplace_back("runs");
  }
  return [&runner, findings, ratio, is_whole]() mutable {
    for (Trial& trial : findings.trials) runner.run(trial);
    extrapolate_results(findings, ratio);
    describe_convergence(findings, is_whole);
    return findings;
  };
}

}  // namespace shardwave

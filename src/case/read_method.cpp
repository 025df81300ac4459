/// Chooses the gas scheme of a case. docs/case-file.md gives the rule.

#include <fmt/format.h>

#include "case/sections.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

/// An entry that only the spline scheme supports: a key of the table `place`, or `place` itself if
/// there is no key.
struct SplineFeature {
  Entry place;
  const char* key;
  std::string name;
};

/// Returns the first feature of the case that only the spline scheme supports. It reads keys only
/// from `trial`, a copy of the root, so that they stay out of the resolved case.
std::optional<SplineFeature> find_spline_feature(const Entry& root, const Entry& trial,
                                                 const GasSpec& gas) {
  const Entry time = root["time"];
  const Entry bodies = root["body"];
  const Entry coupling = root["coupling"];
  for (const char* key : {"passes", "spectral_radius"}) {
    if (time.has(key)) return {{time, key, fmt::format("time.{}", key)}};
  }
  if (coupling.has("method") && lower_case(trial["coupling"]["method"].text()) != "surface")
    return {{coupling, "method", "coupling.method"}};
  for (const char* key : penalty_keys) {
    if (coupling.has(key)) return {{coupling, key, fmt::format("coupling.{}", key)}};
  }
  if (root["gas"].has("viscosity") && gas.viscosity > 0)
    return {{root["gas"], "viscosity", "a viscosity"}};
  for (const auto& ends : gas.boundary) {
    if (ends[0].kind == BoundaryKind::no_slip || ends[1].kind == BoundaryKind::no_slip)
      return {{root["gas"], "boundary", "a no_slip boundary"}};
  }
  for (const Entry& body : trial["body"].items()) {
    if (root.dimension() == 2 &&
        body["thickness"].number(quantity::length, Limits::positive(), gas.depth) != gas.depth)
      return {{bodies, nullptr, "a body whose thickness is not the gas's depth"}};
  }
  return std::nullopt;
}

}  // namespace

void read_gas_method(CaseReading& reading, GasSpec& gas) {
  CaseReading trial = reading;
  const Entry root = reading.root();
  const Entry table = root["gas"];
  const std::optional<SplineFeature> feature = find_spline_feature(root, trial.root(), gas);
  const bool surface = root["coupling"].has("method") &&
                       lower_case(trial.root()["coupling"]["method"].text()) == "surface";
  std::vector<Choice<GasMethod>> choices{{"finite_volume", GasMethod::finite_volume},
                                         {"spline", GasMethod::spline}};
  if (feature) std::swap(choices[0], choices[1]);
  gas.scheme = table["scheme"].choice(choices);
  gas.scheme_reason = table["scheme"].given() ? "the case asks for it"
                      : feature ? fmt::format("the case has {}, which needs it", feature->name)
                                : "the default";
  const bool volumes = gas.scheme == GasMethod::finite_volume;
  if (volumes && feature) {
    (feature->key != nullptr ? feature->place[feature->key] : feature->place)
        .refuse(fmt::format("{} needs the spline scheme, but gas.scheme is \"finite_volume\"",
                            feature->name));
  }
  if (surface)
    require_finite_volumes(root["coupling"]["method"], true, "coupling through surfaces", gas);
  // Reading a key writes it to the resolved case, where a viscosity above zero would select the
  // splines.
  if (volumes) gas.viscosity = 0;
  table["viscosity"].number(quantity::viscosity, Limits::not_negative(), gas.viscosity);
  gas.precision = table["precision"].choice<Precision>(
      {{"double", Precision::float64}, {"single", Precision::float32}});
  gas.levels = table["levels"].integer(0, 12, 0);
  require_finite_volumes(table["precision"], gas.precision == Precision::float32,
                         "single precision", gas);
  require_finite_volumes(table["levels"], gas.levels > 0, "refinement by levels", gas);
}

void require_finite_volumes(const Entry& entry, bool asked, std::string_view feature,
                            const GasSpec& gas) {
  entry.require(!asked || gas.scheme == GasMethod::finite_volume,
                fmt::format("{} needs the finite-volume gas, and this case has the splines: {}",
                            feature, gas.scheme_reason));
}

}  // namespace shardwave

/// Which faces of the bodies take a charge's wave, and at what angle. docs/design.md has the rule.
#pragma once

#include "loading/empirical/blast_wave.hpp"
#include "model/case.hpp"
#include "model/records.hpp"
#include "solid/surface.hpp"

namespace shardwave {

/// A facet as one charge sees it, at time 0.
struct BodyFace {
  int body = 0;
  Point middle{};
  Point normal{};
  double area = 0;
  const Facet* facet = nullptr;
};

struct ExposedFace : BodyFace {
  BlastWave wave;
};

struct BlastExposure {
  /// A face appears once for each charge. The faces are in the order of their facets.
  std::vector<ExposedFace> faces;
  /// Warnings of effects that the Kingery-Bulmash curves leave out.
  std::vector<std::string> warnings;
  /// For each body, the reasons why its load may be too low.
  std::vector<std::vector<LoadDoubt>> doubts;
};

/// Collective. Throws InputError for a face, a gauge or a panel outside the range of the
/// Kingery-Bulmash curves.
BlastExposure find_exposure(const Case& spec, const Nodes<3>* nodes, const Surface<3>* surface);

}  // namespace shardwave

/// Which faces of the bodies take a charge's wave, and at what angle. docs/design.md has the rule.
#pragma once

#include "loading/empirical/blast_wave.hpp"
#include "model/case.hpp"
#include "model/records.hpp"
#include "solid/surface.hpp"

namespace shardwave {

/// An outer facet of a solid, a side of a shell, or what a beam shows to a charge; at time 0.
struct BodyFace {
  int body = 0;
  Point middle{};
  Point normal{};
  double area = 0;
  /// How far its neighbours may stand out before it, as the steps of a lattice do.
  double roughness = 0;
  /// Its place in FacetMaps, or −1 for a beam.
  int index = -1;
  /// Null for a solid.
  const Patch* patch = nullptr;
  /// 1 for the front of a shell, and −1 for its back.
  double side = 1;
};

struct ExposedFace : BodyFace {
  BlastWave wave;
};

struct BlastExposure {
  /// A face is here once for each charge. They are in the order of their indices.
  std::vector<ExposedFace> faces;
  /// Of what the curves do not know.
  std::vector<std::string> warnings;
  /// For each body.
  std::vector<std::vector<LoadDoubt>> doubts;
};

/// Collective. Throws InputError for a face, a gauge or a panel outside the range of the curves.
BlastExposure find_exposure(const Case& spec, const Nodes<3>* nodes, const Surface<3>* surface);

}  // namespace shardwave

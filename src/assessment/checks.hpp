/// The kinds of check. Each adds its checks and its doubts to a body's assessment, if it applies.
#pragma once

#include "assessment/assessment.hpp"
#include "model/body_form.hpp"

namespace shardwave {

/// All that is known of one body.
struct Evidence {
  const Case& spec;
  const RunRecords& records;
  const RunSummary& summary;
  int index;
  const Body& body = spec.bodies[index];
  const BodyRecord& record = records.bodies.at(index);
  BodyForm form{body, spec.dimension};
  BodyState state = summary.body_states[index];
};

/// Adds a check, or replaces one of the same name that has a lower utilisation.
void add_worse(Check check, BodyAssessment& found);

/// Why a check cannot be made without BodyRecord::has_clear_spans.
inline std::string doubt_of_spans(const std::string& check) {
  return "a spring or an oblique support only partly holds it, so it has no clear span for its " +
         check + ". Make that support rigid, or leave it out";
}

/// The deflection and the support rotation, against the body's own limits.
void check_limits(const Evidence& evidence, BodyAssessment& found);
/// Tears, holes, ruptured bars, and the loss of edges and ties.
void check_integrity(const Evidence& evidence, BodyAssessment& found);
/// Diagonal and direct shear in concrete shells, and shear in beams. It may add warnings on the
/// stirrups.
void check_shear(const Evidence& evidence, BodyAssessment& found,
                 std::vector<std::string>& warnings);
/// Punching shear under concentrated loads on a flat concrete shell. check_shear calls it.
void check_punching(const Evidence& evidence, BodyAssessment& found);
/// Spall and breach of concrete.
void check_spall(const Evidence& evidence, BodyAssessment& found);
/// Buckling of beams and of thin sheets.
void check_stability(const Evidence& evidence, BodyAssessment& found);
void check_glazing(const Evidence& evidence, BodyAssessment& found);
/// Tests whether the checks would still be met under the highest possible load. It must run last.
void check_margins(const Evidence& evidence, BodyAssessment& found);
/// A mesh that is too stiff counts as a load that is too low.
void add_mesh_doubts(const Evidence& evidence, std::vector<LoadDoubt>& doubts);

/// The largest share of its strength that a body's glass has used. It is infinite if unknown.
double glass_stress_ratio(const Evidence& evidence);

}  // namespace shardwave

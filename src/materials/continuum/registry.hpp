/// The list of material laws. law.hpp says how to write one; the build finds its header.
#pragma once

#include <variant>

#include "law_headers.inc"

namespace shardwave {

// The first of each list is the default.
// clang-format off
using FlowLaw = std::variant<
    Elastic,
    J2,
    TabulatedJ2,
    JohnsonCook,
    DruckerPrager>;

using FailureLaw = std::variant<
    NoFailure,
    PlasticStrainFailure,
    PrincipalStressFailure,
    JohnsonCookFailure,
    FractureEnergyFailure,
    Concrete>;
// clang-format on

}  // namespace shardwave

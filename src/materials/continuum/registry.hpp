/// Every material law. law.hpp says how to write one; its header is found by itself.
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

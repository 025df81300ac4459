/// Every interface law. interface_state.hpp says how to write one.
#pragma once

#include <variant>

#include "materials/interface/bar_bond.hpp"
#include "materials/interface/ductile_joint.hpp"
#include "materials/interface/linear_spring.hpp"
#include "materials/interface/rigid.hpp"

namespace shardwave {

using InterfaceLaw = std::variant<Rigid, RigidAlong, DuctileJoint, BarBond, LinearSpring>;

template <class Law>
concept CompliantLaw = requires {
  &Law::respond;
};

inline bool is_compliant(const InterfaceLaw& law) {
  return std::visit([]<class Law>(const Law&) { return CompliantLaw<Law>; }, law);
}

}  // namespace shardwave

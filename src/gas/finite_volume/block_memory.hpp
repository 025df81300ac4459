/// The memory that the base grid will take, estimated without building it.
#pragma once

#include "model/gas_spec.hpp"

namespace shardwave {

/// The bytes of the blocks that a disturbance may have reached by `time`. Finer levels are not
/// counted, since they take whatever memory is left.
double base_grid_bytes(const GasSpec& spec, int dimension, double time, bool exposure);

}  // namespace shardwave

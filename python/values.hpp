/// A simulation's plain data as Python dicts, under the names that the result files use.
#pragma once

#include <nanobind/nanobind.h>

#include "model/case.hpp"
#include "model/results.hpp"

namespace shardwave::python {

namespace nb = nanobind;

nb::dict size_values(const RunSize& size);
/// Returns a row of history.csv, and the same row of gauges.csv.
nb::dict measurement_values(const Case& spec, const Measurements& row);
nb::dict gas_values(const GasSample& gas, int dimension);
/// Returns the rows of fragments.csv.
nb::list fragment_values(const Case& spec, const std::vector<Fragment>& fragments);
/// The arrays take over the frame's memory.
nb::dict gas_arrays(GasFrame&& gas);
nb::dict solid_arrays(SolidFrame&& solid);

}  // namespace shardwave::python

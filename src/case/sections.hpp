/// The readers of the parts of a case. docs/case-file.md describes their keys.
#pragma once

#include "case/entry.hpp"
#include "model/case.hpp"

namespace shardwave {

/// Reads a box from the keys `min` and `max` of a table.
Box read_box(const Entry& table);
Shape read_shape(const Entry& table);
/// Reads a shape, which for a crack may also be a box of no thickness or a polygon of two points.
Shape read_crack(const Entry& table);

inline constexpr std::array penalty_keys{"beta",   "drag",     "seal",
                                         "damage", "implicit", "reference_step"};

GasSpec read_gas(const Entry& table);
/// Sets the gas scheme and its parameters. The other members of `gas` must have been read.
void read_gas_method(CaseReading& reading, GasSpec& gas);
/// Refuses the entry if it has `asked` for a feature that the gas's scheme lacks.
void require_finite_volumes(const Entry& entry, bool asked, std::string_view feature,
                            const GasSpec& gas);
Charge read_charge(const Entry& table, const std::optional<GasSpec>& gas);
/// Refuses a surface burst whose ground is not below it, in the direction of gravity.
void check_ground(const Entry& gravity, const Case& spec);
/// Reads all of an obstacle except its name.
Obstacle read_obstacle(const Entry& table, const std::optional<GasSpec>& gas);
LoadPanel read_load_panel(const Entry& table, const Point& center);

/// Gives each material with a `library` key the values that it leaves out. Throws InputError.
void fill_from_library(DocumentNode& root);
Material read_material(const Entry& table);
Material material_named(const Entry& entry, const std::vector<Material>& materials);
/// Reads a body. The materials and the gas of `spec` must have been read.
Body read_body(const Entry& table, const Case& spec);
/// Reads a body's limits and stirrups. Its materials must have been read.
void read_design(const Entry& table, const Case& spec, Body& body);
/// Sets the end time of a case that gives none. Call it last, with the entry time.end.
void estimate_end(const Entry& end, Case& spec);
/// Adds the reinforcement to the bodies and the ties. Those and the walls must have been read.
void read_rebar(const std::vector<Entry>& bodies, Case& spec);
PressureHistory read_pressure(const Entry& entry);
/// Reads [solid]. The gas, the bodies and the coupling of `spec` must have been read.
SolidSpec read_solid(const Entry& table, const Case& spec);

/// Gives a [gas] with a `resolution` the keys that it leaves out. Throws InputError.
void fill_from_resolution(DocumentNode& root);

Case read_case(CaseReading& reading);

}  // namespace shardwave

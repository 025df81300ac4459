#include "checkpoint/format_1.hpp"

#include <fmt/format.h>

#include <optional>
#include <string_view>

#include "parallel/columns.hpp"

namespace shardwave {
namespace {

/// A list of format 1 that packs several fields. In a path, * stands for one name or number.
struct PackedList {
  std::string_view path;
  /// Format 2 has these `fields` in this `folder`. A list of sums repeats them for each rank.
  std::string_view folder;
  const char* fields;
};

constexpr PackedList packed_lists[] = {
    {"steps", "clock/", "time gas_steps solid_steps shortened_steps first_solid_step blast_step"},
    {"balance", "load_balance/", "imbalance checked_at_step rebalances"},
    {"observer/energies", "observer/", "first_balance first_energy most_work most_inflow"},
    {"gas/step", "gas/",
     "signal_rate spline/alpha_m spline/alpha_f spline/gamma spline/halved_steps"},
    {"gas/totals", "gas/", "energy_inflow spline/limited_faces"},
    {"gas/charges/phase", "gas/charges/", "radial dense_products energy_inflow"},
    {"gas/charges/fallbacks", "gas/charges/",
     "retaken_radial_steps points_replaced_by_blast first_order_products_points halved_gas_steps"},
    {"gas/charges/*/step", "gas/radial/*/", "time moving_shells retaken_steps"},
    {"gas/charges/products/step", "gas/finite_volume/",
     "signal_rate densest_products energy_beyond_air energy_inflow first_order_points "
     "halved_steps"},
    {"solid/step", "solid/", "time at_rest step_gain"},
    {"solid/bonds/totals", "solid/bonds/", "highest_frequency stiffest_body work broken inverted"},
    {"solid/bonds/parts/*", "solid/bonds/parts/*/", "awake frequency vibration_speed"},
    {"solid/contact/energies", "solid/contact/", "energy_lost constraint_work"},
    {"solid/contact/search", "solid/contact/", "broken_at_search steps_since_search"},
};

struct MovedField {
  std::string_view path;
  std::string_view new_path;
  /// The column names of a table. {0} is the dimension d, {1} is d + 2, {2} is d (d + 2), and {3}
  /// is d².
  const char* columns = "";
};

constexpr const char* level_columns =
    "point:{0} density momentum:{0} energy rate:{1} face_fluxes:{2}";

constexpr MovedField moved_fields[] = {
    {"division/nodes", "division/nodes", "id rank cost"},
    {"observer/gauges/*", "observer/gauges/*", "time overpressure"},
    {"gas/stirred", "gas/disturbed"},
    {"gas/sides/*", "gas/boundaries/*", "point:{0} incoming_wave lasting_spread"},
    {"gas/points", "gas/points", level_columns},
    {"gas/points", "gas/spline/points", level_columns},
    {"gas/exposure", "gas/exposure", "point:{0} peak_overpressure positive_impulse"},
    {"gas/charges/*/room", "gas/radial/*/room"},
    {"gas/charges/*/shells", "gas/radial/*/shells",
     "outer_radius mass velocity energy products_share ignition_time density pressure sound_speed "
     "heat"},
    {"gas/charges/*/stations", "gas/radial/*/stations",
     "radius peak_overpressure positive_impulse"},
    {"gas/charges/products/box", "gas/finite_volume/box"},
    {"gas/charges/products/points", "gas/finite_volume/points",
     "point:3 products_density energy_beyond_air"},
    {"solid/support_work", "solid/applied_work"},
    {"solid/wall_work", "solid/walls/work"},
    {"solid/displacement", "solid/displacement", "id displacement:{0}"},
    {"solid/velocity", "solid/velocity", "id velocity:{0}"},
    {"solid/force", "solid/force", "id force:{0}"},
    {"solid/bonds/kept_displacement", "solid/bonds/committed_displacement",
     "id committed_displacement:{0}"},
    {"solid/bonds/damage", "solid/bonds/damage", "id degree stiffness damage"},
    {"solid/bonds/searched_at", "solid/bonds/searched_at", "id searched_at:{0}"},
    {"solid/bonds/shape", "solid/bonds/shape", "id volume reference:{0}"},
    {"solid/bonds/drift", "solid/bonds/drift", "id drift:{3}"},
    {"solid/bonds/parted", "solid/bonds/parted", "id other_key"},
    // Its columns depend on the bodies' laws, so the bonds name them.
    {"solid/bonds/pairs", "solid/bonds/pairs"},
    {"solid/contact/searched_at", "solid/contact/searched_at", "id searched_at:{0}"},
    {"solid/contact/pairs", "solid/contact/pairs", "id other_id"},
    {"coupling/body_forces", "coupling/body_forces", "force:3"},
    {"coupling/points", "coupling/points", "point:{0} force:{0} acceleration:{0}"},
};

/// If `name` is `pattern` or lies below it, returns it with `replacement` in place of the pattern.
std::optional<std::string> rewrite_path(std::string_view name, std::string pattern,
                                        std::string replacement) {
  if (const std::size_t star = pattern.find('*'); star < name.size()) {
    const std::string_view word = name.substr(star, name.find('/', star) - star);
    pattern.replace(star, 1, word);
    replacement.replace(replacement.find('*'), 1, word);
  }
  if (name != pattern && !name.starts_with(pattern + "/")) return std::nullopt;
  return replacement.append(name.substr(pattern.size()));
}

struct OldField {
  std::string path;
  const char* columns;
};

OldField find_old_field(const std::string& name) {
  for (const MovedField& field : moved_fields) {
    if (auto path = rewrite_path(name, std::string(field.new_path), std::string(field.path))) {
      return {std::move(*path), field.columns};
    }
  }
  return {name, ""};
}

}  // namespace

std::vector<double> Format1Reader::values(const std::string& name) {
  if (name.ends_with("/fields_version")) return {1};
  for (const PackedList& list : packed_lists) {
    const Columns fields = parse_columns(list.fields);
    for (std::size_t place = 0; place < fields.size(); ++place) {
      const auto path =
          rewrite_path(name, std::string(list.folder) + fields[place].name, std::string(list.path));
      if (!path) continue;
      const std::vector<double> packed = file_.values(*path);
      std::vector<double> picked;
      for (std::size_t k = place; k < packed.size(); k += fields.size())
        picked.push_back(packed[k]);
      return picked;
    }
  }
  std::string path = find_old_field(name).path;
  if (path.ends_with("/rows")) path.resize(path.rfind('/'));
  return file_.values(path);
}

std::vector<double> Format1Reader::rows(const std::string& name, int width) {
  return file_.rows(find_old_field(name).path, width);
}

std::string Format1Reader::text(const std::string& name) {
  if (!name.ends_with("/columns")) return file_.text(name);
  const int d = dimension_;
  return fmt::format(fmt::runtime(find_old_field(name).columns), d, d + 2, d * (d + 2), d * d);
}

}  // namespace shardwave

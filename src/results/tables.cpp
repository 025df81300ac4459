#include "results/tables.hpp"

#include <algorithm>
#include <cmath>

#include "assessment/flight.hpp"
#include "results/columns.hpp"
#include "results/folder.hpp"
#include "results/shared_file.hpp"

namespace shardwave {
namespace {

void write_line(const Case& spec, const Line& line, const Simulation& simulation,
                const std::filesystem::path& folder, std::vector<std::string>& warnings) {
  CsvRows table(spec.dimension);
  for (int index = 0; index < line.points; ++index) {
    const double share = static_cast<double>(index) / std::max(line.points - 1, 1);
    const Point point =
        make_vec<3>([&](int axis) { return std::lerp(line.from[axis], line.to[axis], share); });
    table.vector("", point);
    add_gas_columns(table, simulation.sample_gas(point));
    table.end_row();
  }
  const std::string name = result_file::line(line.name);
  if (rank_index() == 0) replace_file(folder / name, {table.header(), table.take_rows()});
  warn_of_skipped_rows(name, table.skipped_rows(), warnings);
}

void add_fragment_row(CsvRows& table, const Case& spec, std::int64_t id, const Fragment& fragment) {
  add_fragment_columns(table, spec, id, fragment);
  table.end_row();
}

void write_fragments(const Case& spec, const std::vector<Fragment>& fragments,
                     const std::filesystem::path& folder, std::vector<std::string>& warnings) {
  CsvRows table(spec.dimension);
  // A dummy row defines the header and is then discarded, since the first rank may have no
  // fragment.
  add_fragment_row(table, spec, 0, {});
  table.take_rows();
  std::int64_t id = share_of(std::ssize(fragments)).begin;
  for (const Fragment& fragment : fragments) add_fragment_row(table, spec, ++id, fragment);
  std::string text = table.take_rows();
  if (rank_index() == 0) text.insert(0, table.header());

  SharedFile file(folder / result_file::fragments);
  file.write_at(share_of(std::ssize(text)).begin, text);
  file.close();
  file.take_name();
  warn_of_skipped_rows(result_file::fragments, sum_over_ranks(table.skipped_rows()), warnings);
}

void close_table(CsvWriter& table, std::vector<std::string>& warnings) {
  table.close();
  table.warn_of_skipped_rows(warnings);
}

}  // namespace

StepTables::StepTables(const Case& spec, const std::filesystem::path& folder,
                       const TablesMark& from)
    : spec_(spec),
      history_(folder / result_file::history, spec.dimension, Appears::at_once, from.history) {
  if (from.history.bytes > 0 && !spec.bodies.empty())
    has_reactions_ =
        CsvReader(folder / result_file::history).column("reaction_x", spec.bodies[0].name) >= 0;
  if (!spec.gauges.empty())
    gauges_.emplace(folder / result_file::gauges, spec.dimension, Appears::at_once, from.gauges);
  if (!spec.panels.empty())
    panels_.emplace(folder / result_file::panels, spec.dimension, Appears::at_once, from.panels);
}

void StepTables::append(const std::vector<Measurements>& rows) {
  const auto add_to = [&](CsvWriter& table, const auto& add_columns) {
    for (const Measurements& row : rows) {
      add_columns(table, spec_, row);
      table.end_row();
    }
    table.flush();
  };
  add_to(history_, [&](CsvWriter& table, const Case& spec, const Measurements& row) {
    add_history_columns(table, spec, row);
    if (has_reactions_) add_reaction_columns(table, spec, row);
  });
  if (gauges_) add_to(*gauges_, add_gauge_columns<CsvWriter>);
  if (panels_) add_to(*panels_, add_panel_columns<CsvWriter>);
}

void StepTables::close(std::vector<std::string>& warnings) {
  close_table(history_, warnings);
  if (gauges_) close_table(*gauges_, warnings);
  if (panels_) close_table(*panels_, warnings);
}

void write_final_tables(const Case& spec, const Simulation& simulation,
                        const std::filesystem::path& folder, std::vector<std::string>& warnings) {
  for (const Line& line : spec.lines) write_line(spec, line, simulation, folder, warnings);
  if (!spec.bodies.empty())
    write_fragments(spec, with_landings(spec, simulation.fragments()), folder, warnings);
}

}  // namespace shardwave

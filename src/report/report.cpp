#include "report/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "assets/assets.hpp"
#include "render/crack_map.hpp"
#include "render/scale.hpp"
#include "render/surface_view.hpp"
#include "report/film.hpp"
#include "report/page.hpp"
#include "report/review.hpp"
#include "results/files.hpp"
#include "results/folder.hpp"
#include "text/base64.hpp"

namespace shardwave {
namespace {

std::string finding_html(const char* kind, const Finding& finding) {
  return fmt::format("<div class=\"{} {}\"><span>{}</span><b>{}</b><p>{}</p></div>\n", kind,
                     finding.tone, escape_html(finding.label), escape_html(finding.value),
                     escape_html(finding.note));
}

std::string points_html(const char* heading, const std::vector<Finding>& points) {
  if (points.empty()) return {};
  std::string html = fmt::format("<div class=\"points\"><h3>{}</h3><dl>\n", heading);
  for (const Finding& point : points)
    html +=
        fmt::format("<dt>{}</dt><dd>{}</dd>\n", escape_html(point.label), escape_html(point.note));
  return html + "</dl></div>\n";
}

std::string verdict_html(const RunDigest& digest) {
  const RunOverview overview = overview_of(digest);
  std::string cards;
  for (const Finding& figure : overview.figures) cards += finding_html("card", figure);
  return fmt::format("{}{}<div class=\"cards\">\n{}</div>\n{}{}",
                     finding_html("headline", overview.headline),
                     html_table("Design results", design_rows(digest.run)) +
                         html_table("Checks", check_rows(digest.run)),
                     cards, notices_html(overview.notices),
                     columns_html(points_html("How far to trust it", list_trust(digest)) +
                                  points_html("What it assumes", list_assumptions(digest.run))));
}

/// Where scripts do not run, as in a mail program's preview, the last picture stands in.
std::string animation_html(const SavedRun& run) {
  if (run.frame_times.empty()) return {};
  return fill_page(asset::report_player_html(),
                   {{"picture", last_picture_html(run)}, {"film", film_json(run)}});
}

std::string loads_table(const char* caption, const char* kind,
                        const std::vector<SavedGauge>& gauges) {
  TableRows rows{{kind, "Peak overpressure", "Arrival time", "Positive impulse"}};
  for (const auto& [name, gauge] : gauges) {
    rows.push_back({name, display_quantity(gauge.peak_overpressure, "Pa"),
                    gauge.arrival_time ? display_quantity(*gauge.arrival_time, "s") : "–",
                    display_quantity(gauge.positive_impulse, "Pa·s")});
  }
  return html_table(caption, rows);
}

std::string picture_html(std::string_view subject, const std::string& png) {
  if (png.empty()) return {};
  return fmt::format(R"(<figure><img alt="A map of {}" src="data:image/png;base64,{}"></figure>)",
                     subject, encode_base64(png));
}

std::string surface_maps_html(const SavedRun& run) {
  const std::string last = result_file::surface_frame(static_cast<int>(run.frame_times.size()) - 1);
  if (!run.has(last)) return {};
  const SurfaceView view(run.folder / last, run.dimension);
  std::string html;
  for (const SceneField& field : scene_field::of_surfaces)
    html += picture_html(fmt::format("{} on the surfaces", field.label), view.draw_map(field));
  return html;
}

std::string crack_maps_html(const SavedRun& run) {
  std::string html;
  for (int b = 0; b < std::ssize(run.bodies) && !run.frame_times.empty(); ++b) {
    if (run.bodies[b].concrete.empty()) continue;
    const SolidArrays last(run.folder, static_cast<int>(run.frame_times.size()) - 1);
    html += picture_html("the cracks", draw_crack_map(last, b, run.bodies[b].name));
  }
  return html;
}

std::string omitted_lines_note(const SavedRun& run) {
  if (std::ssize(run.lines) <= most_plotted_lines) return {};
  return notices_html(
      {{"Lines", "",
        fmt::format("the first {} of {} are plotted", most_plotted_lines, run.lines.size())}});
}

std::string bodies_table(const RunDigest& digest) {
  TableRows rows{{"Body", "State", "Mass", "Pieces", "Largest displacement", "Plastic strain",
                  "Peak net force"}};
  const auto above = [](double noise, double value, const char* unit) {
    return display_quantity(value > noise ? value : 0, unit, 3);
  };
  for (std::size_t body = 0; body < digest.run.bodies.size(); ++body) {
    std::vector<std::string>& row = rows.emplace_back(rows[0].size(), "–");
    row[0] = digest.run.bodies[body].name;
    row[1] = describe_body_state(digest, body).value;
    if (!digest.fragments.bodies.empty()) {
      row[2] = display_quantity(digest.fragments.bodies[body].mass, "kg");
      row[3] = display_count(digest.fragments.bodies[body].count);
    }
    if (!digest.deformation.empty()) {
      row[4] =
          above(rounding_noise::displacement, digest.deformation[body].displacement.value, "m");
      row[5] = above(0, digest.deformation[body].plastic_strain, "%");
    }
    if (digest.run.has_gas || digest.run.coupling_method == "empirical")
      row[6] = above(rounding_noise::force, digest.plots.forces[body].value, "N");
  }
  return html_table("State of each body", rows);
}

std::string extents_table(const SavedRun& run) {
  TableRows rows{{"Body", "x", "y", "z"}};
  rows[0].resize(1 + run.dimension);
  for (const SavedBody& body : run.bodies) {
    const Box& bounds = body.bounds;
    rows.push_back({body.name});
    // Both ends are given to a thousandth of the body's size, or finer.
    const double size = std::max(norm(bounds.max - bounds.min), 1e-12);
    const double grain = std::pow(10.0, std::floor(std::log10(size)) - 3);
    const DisplayUnit unit = display_unit(size, "m");
    const auto length = [&](double value) {
      const double shown = grain * std::round(value / grain) / unit.size;
      return fmt::format("{}{:.10g}", shown < 0 ? "−" : "", std::abs(shown));
    };
    for (int axis = 0; axis < run.dimension; ++axis) {
      rows.back().push_back(length(bounds.min[axis]) + " to " + length(bounds.max[axis]) + " " +
                            unit.symbol);
    }
  }
  return html_table("Extent at the end", rows);
}

std::string scheme_note(const SavedRun& run) {
  if (run.gas_scheme.empty()) return {};
  std::string method = run.gas_scheme == "spline" ? "splines" : "finite volumes";
  if (!run.coupling_method.empty()) method += fmt::format(" with {} coupling", run.coupling_method);
  return notices_html({{"Method", "", fmt::format("{}: {}", method, run.gas_scheme_reason)}});
}

std::string fallbacks_table(const SavedRun& run) {
  TableRows rows{{"Kind", "Count", "Where, and whether it matters"}};
  for (const auto& [kind, count] : run.fallbacks) {
    const auto note = run.fallback_notes.find(kind);
    if (count == 0) continue;
    rows.push_back(
        {kind, display_count(count), note == run.fallback_notes.end() ? "" : note->second});
  }
  return html_table("Numerical fallbacks", rows);
}

std::string timings_table(const SavedRun& run) {
  const double total = std::max(run.wall_seconds.back().second, 1e-9);
  TableRows rows{{"Part", "Wall-clock time", "Share"}};
  for (const auto& [part, seconds] : run.wall_seconds) {
    rows.push_back(
        {part, fmt::format("{:.2f} s", seconds), fmt::format("{:.0f} %", 100 * seconds / total)});
  }
  return html_table(fmt::format("Timings, on {} thread{} with {}", run.threads,
                                run.threads == 1 ? "" : "s", run.instruction_set),
                    rows);
}

std::string case_html(std::string_view text) {
  constexpr std::size_t most_bytes = 200'000;
  if (text.empty()) return {};
  const bool whole = text.size() <= most_bytes;
  if (!whole) text = text.substr(0, text.rfind('\n', most_bytes) + 1);
  return fmt::format(
      "<details open><summary>The case as it ran{}</summary><pre>{}</pre></details>\n",
      whole ? "" : " <small>its start; case.toml has the rest</small>", escape_html(text));
}

std::string report_html(const RunDigest& digest) {
  const SavedRun& run = digest.run;
  const FragmentDigest& fragments = digest.fragments;
  Page page{run.title, describe_run_size(run), run.version, {}};
  const auto add = [&](const char* id, const char* heading, std::string html) {
    page.sections.push_back({id, heading, std::move(html)});
  };
  add("verdict", "Verdict", verdict_html(digest));
  add("animation", "Animation", animation_html(run));
  add("gas", "Gas",
      loads_table("Gauges", "Gauge", run.gauges) + columns_html(plots_html(digest.plots.gas)) +
          omitted_lines_note(run));
  add("surfaces", "Loads on surfaces",
      loads_table("Load panels", "Panel", run.panels) +
          columns_html(plots_html(digest.plots.panels)) + surface_maps_html(run));
  add("bodies", "Bodies",
      bodies_table(digest) + crack_maps_html(run) + columns_html(plots_html(digest.plots.bodies)) +
          extents_table(run));
  if (fragments.count > 0) {
    add("fragments", "Fragments",
        columns_html(plots_html(fragments.plots) +
                     html_table("Heaviest pieces", fragments.heaviest)));
  }
  add("numerics", "Energy and numerics",
      scheme_note(run) + columns_html(plots_html(digest.plots.energy) + fallbacks_table(run) +
                                      timings_table(run)));
  add("case", "Case", case_html(run.case_text));
  return page_html(page);
}

}  // namespace

void write_report(const std::filesystem::path& folder, const std::filesystem::path& file) {
  replace_file(file.empty() ? folder / result_file::report : file,
               {report_html(RunDigest(folder))});
}

}  // namespace shardwave

/// The page that overlays several runs.

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "report/page.hpp"
#include "report/report.hpp"
#include "results/files.hpp"

namespace shardwave {
namespace {

struct ComparedRun {
  std::string name;
  RunDigest digest;
  RunOverview overview;
};

using ComparedRuns = std::vector<ComparedRun>;

/// Names each folder by as many of the last parts of its path as it takes to tell the folders
/// apart.
std::vector<std::string> name_folders(const std::vector<std::filesystem::path>& folders) {
  std::vector<std::filesystem::path> rests;
  rests.reserve(folders.size());
  for (const auto& folder : folders) rests.push_back(weakly_canonical(absolute(folder)));
  std::vector<std::string> names(folders.size());
  const auto has_more = [](const std::filesystem::path& rest) { return rest.has_filename(); };
  do {
    for (std::size_t run = 0; run < names.size(); ++run) {
      if (!has_more(rests[run])) continue;
      names[run] = rests[run].filename().string() + (names[run].empty() ? "" : "/") + names[run];
      rests[run] = rests[run].parent_path();
    }
  } while (std::set(names.begin(), names.end()).size() < names.size() &&
           std::ranges::any_of(rests, has_more));
  return names;
}

/// Returns a table with a column for each run, and a row for each figure that any of them has.
std::string verdicts_table(const ComparedRuns& runs) {
  std::vector<std::string> labels;
  for (const ComparedRun& run : runs) {
    auto next = labels.begin();
    for (const Finding& figure : run.overview.figures) {
      const auto found = std::ranges::find(labels, figure.label);
      next = (found != labels.end() ? found : labels.insert(next, figure.label)) + 1;
    }
  }
  const auto cell = [](const Finding& finding, const std::string& note) {
    return fmt::format("<td class=\"{}\"><b>{}</b><small>{}</small></td>", finding.tone,
                       escape_html(finding.value), escape_html(note));
  };
  std::string html = "<div class=\"table runs\"><table>\n<tr><th></th>";
  for (std::size_t index = 0; index < runs.size(); ++index) {
    html += fmt::format("<th class=\"curve{}\"><b>{}</b><small>{}</small></th>", index,
                        escape_html(runs[index].name), escape_html(runs[index].digest.run.title));
  }
  html += "</tr>\n<tr><td>State</td>";
  for (const ComparedRun& run : runs)
    html += cell(run.overview.headline, run.overview.headline.label);
  for (const std::string& label : labels) {
    html += fmt::format("</tr>\n<tr><td>{}</td>", escape_html(label));
    for (const ComparedRun& run : runs) {
      const auto figure = std::ranges::find(run.overview.figures, label, &Finding::label);
      html += figure == run.overview.figures.end() ? "<td>–</td>" : cell(*figure, figure->note);
    }
  }
  return html + "</tr>\n</table></div>\n";
}

std::string compared_notices(const ComparedRuns& runs) {
  std::vector<Finding> notices;
  for (const ComparedRun& run : runs) {
    for (Finding notice : run.overview.notices) {
      notice.label = fmt::format("{} ({})", notice.label, run.name);
      notices.push_back(std::move(notice));
    }
  }
  return notices_html(notices);
}

std::string differences_table(const ComparedRuns& runs) {
  constexpr std::size_t longest_value = 200;
  TableRows rows{{"Key"}};
  std::map<std::string, std::size_t> row_of;
  for (std::size_t index = 0; index < runs.size(); ++index) {
    rows[0].push_back(runs[index].name);
    for (const auto& [key, value] : runs[index].digest.run.outline.values) {
      const auto [place, is_new] = row_of.try_emplace(key, rows.size());
      if (is_new) rows.emplace_back(1 + runs.size(), "–").front() = key;
      rows[place->second][1 + index] = value;
    }
  }
  const auto agrees = [](const std::vector<std::string>& row) {
    return std::equal(row.begin() + 2, row.end(), row.begin() + 1);
  };
  rows.erase(std::remove_if(rows.begin() + 1, rows.end(), agrees), rows.end());
  for (std::vector<std::string>& row : rows) {
    for (std::string& value : row) {
      if (value.size() > longest_value) value = value.substr(0, longest_value) + "…";
    }
  }
  if (rows.size() == 1) return "<p class=\"notice plain\">The cases are the same.</p>\n";
  return html_table("Keys that differ, in SI", rows);
}

/// Each curve of a run's plots gets a plot of its own, with that curve from every run that has it.
template <class PlotsOf>
std::string overlay_plots(const ComparedRuns& runs, const PlotsOf& plots_of) {
  constexpr std::size_t most_plots = 24;
  std::vector<Plot> overlays;
  std::set<std::string> left_out;
  for (std::size_t index = 0; index < runs.size(); ++index) {
    for (const Plot& plot : plots_of(runs[index].digest)) {
      for (const PlotCurve& curve : plot.curves) {
        const std::string title = plot.title + (curve.label.empty() ? "" : ": ") + curve.label;
        auto overlay = std::ranges::find(overlays, title, &Plot::title);
        if (overlay == overlays.end() && overlays.size() == most_plots) {
          left_out.insert(title);
          continue;
        }
        if (overlay == overlays.end()) {
          overlay = overlays.insert(overlay, {title, plot.x, plot.y, {}, plot.marks});
        }
        overlay->curves.push_back({runs[index].name, curve.points, index});
      }
    }
  }
  std::string html = columns_html(plots_html(overlays));
  if (left_out.empty()) return html;
  return html + fmt::format("<p class=\"notice plain\">{} more plots are left out.</p>\n",
                            left_out.size());
}

std::string last_pictures(const ComparedRuns& runs) {
  std::string html;
  for (const ComparedRun& run : runs) {
    const std::string picture = last_picture_html(run.digest.run);
    if (picture.empty()) continue;
    html += fmt::format("<figure><h3>{} <small>{}</small></h3>{}</figure>\n", escape_html(run.name),
                        describe_run_size(run.digest.run), picture);
  }
  return columns_html(html);
}

}  // namespace

void write_comparison(const std::vector<std::filesystem::path>& folders,
                      const std::filesystem::path& file) {
  const std::vector<std::string> names = name_folders(folders);
  ComparedRuns runs;
  std::set<std::string> titles;
  for (std::size_t index = 0; index < folders.size(); ++index) {
    RunDigest digest(folders[index]);
    RunOverview overview = overview_of(digest);
    titles.insert(digest.run.title);
    runs.push_back({names[index], std::move(digest), std::move(overview)});
  }
  const std::string count = fmt::format("{} runs compared", runs.size());
  const bool one_title = titles.size() == 1;
  const Page page{
      one_title ? *titles.begin() : count,
      one_title ? count : "",
      SHARDWAVE_VERSION,
      {{"verdict", "Verdict", verdicts_table(runs) + compared_notices(runs)},
       {"case", "Cases", differences_table(runs)},
       {"pictures", "Last frames", last_pictures(runs)},
       {"gas", "Gas", overlay_plots(runs, [](const RunDigest& run) { return run.plots.gas; })},
       {"bodies", "Bodies",
        overlay_plots(runs, [](const RunDigest& run) { return run.plots.bodies; })},
       {"fragments", "Fragments",
        overlay_plots(runs, [](const RunDigest& run) { return run.fragments.plots; })},
       {"numerics", "Energy",
        overlay_plots(runs, [](const RunDigest& run) { return run.plots.energy; })}}};
  replace_file(file, {page_html(page)});
}

}  // namespace shardwave

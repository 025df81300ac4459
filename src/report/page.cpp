#include "report/page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "assets/assets.hpp"
#include "render/scale.hpp"
#include "results/files.hpp"
#include "results/folder.hpp"
#include "text/base64.hpp"

namespace shardwave {

std::string page_html(const Page& page) {
  std::map<std::string_view, std::string> parts;
  parts["title"] = escape_html(page.title);
  parts["subtitle"] = escape_html(page.subtitle);
  parts["version"] = escape_html(page.version);
  parts["style"] = asset::report_style();
  for (const auto script :
       {asset::report_units_js, asset::report_plots_js, asset::report_film_js,
        asset::report_colours_js, asset::report_camera_js, asset::report_raster_js,
        asset::report_overlay_js, asset::report_viewer_js, asset::report_player_js}) {
    parts["script"] += script();
  }
  std::string& links = parts["links"];
  std::string& sections = parts["sections"];
  for (const PageSection& section : page.sections) {
    if (section.html.empty()) continue;
    links += fmt::format(R"(<a href="#{}">{}</a>)", section.id, section.heading);
    sections += fmt::format("<section id=\"{}\">\n<h2>{}</h2>\n", section.id, section.heading);
    sections.append(section.html).append("</section>\n");
  }
  return fill_page(asset::report_page(), parts);
}

bool is_report_page(std::string_view bytes) {
  const std::string_view page = asset::report_page();
  return bytes.starts_with(page.substr(0, page.find("{{")));
}

std::string columns_html(const std::string& html) {
  return html.empty() ? "" : "<div class=\"columns\">\n" + html + "</div>\n";
}

std::string plots_html(const std::vector<Plot>& plots) {
  std::string html;
  for (const Plot& plot : plots) html += plot_html(plot);
  return html;
}

std::string notices_html(const std::vector<Finding>& notices) {
  constexpr std::size_t most_notices = 40;
  std::string html;
  for (const Finding& notice : std::span(notices).first(std::min(notices.size(), most_notices))) {
    html += fmt::format("<p class=\"notice {}\"><b>{}:</b> {}</p>\n", notice.tone,
                        escape_html(notice.label), escape_html(notice.note));
  }
  if (notices.size() > most_notices) {
    html += fmt::format("<p class=\"notice caution\">And {} more, in summary.json.</p>\n",
                        notices.size() - most_notices);
  }
  return html;
}

std::string last_picture_html(const SavedRun& run) {
  if (run.frame_times.empty()) return {};
  const std::string name = result_file::picture(static_cast<int>(run.frame_times.size()) - 1);
  if (!run.has(name)) return {};
  return fmt::format(R"(<img alt="The last frame" src="data:image/png;base64,{}">)",
                     encode_base64(MappedFile(run.folder / name).bytes()));
}

std::string describe_run_size(const SavedRun& run) {
  std::string text = fmt::format("{}D", run.dimension);
  for (const auto& [name, count] : run.counts) {
    text += fmt::format(" · {} {}", display_count(count), name);
  }
  return text;
}

}  // namespace shardwave

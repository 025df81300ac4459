/// The frame that the report of a run and the comparison of runs share.
#pragma once

#include <string>
#include <vector>

#include "report/overview.hpp"

namespace shardwave {

struct PageSection {
  /// The name of its anchor.
  const char* id;
  const char* heading;
  /// A section with none is left out.
  std::string html;
};

struct Page {
  /// These three are plain text.
  std::string title;
  std::string subtitle;
  std::string version;
  std::vector<PageSection> sections;
};

std::string page_html(const Page& page);

/// Whether these are the bytes of a page that `page_html` made.
bool is_report_page(std::string_view bytes);

/// Figures and tables, side by side where the window is wide enough. Empty if they are.
std::string columns_html(const std::string& html);
std::string plots_html(const std::vector<Plot>& plots);
/// A long list is cut short, with a note.
std::string notices_html(const std::vector<Finding>& notices);
/// The picture of the last frame; empty if the folder has none.
std::string last_picture_html(const SavedRun& run);

/// "3D · 2,000 elements · 2,700 nodes"
std::string describe_run_size(const SavedRun& run);

}  // namespace shardwave

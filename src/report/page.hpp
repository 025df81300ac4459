/// The page layout that the report of a run and the comparison of runs share.
#pragma once

#include <string>
#include <vector>

#include "report/overview.hpp"

namespace shardwave {

struct PageSection {
  /// The name of the section's anchor.
  const char* id;
  const char* heading;
  /// The body of the section. A section whose body is empty is left out.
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

/// Lays figures and tables side by side, where the window is wide enough. Returns an empty string
/// for empty input.
std::string columns_html(const std::string& html);
std::string plots_html(const std::vector<Plot>& plots);
/// Returns the notices as HTML. A long list is cut short, with a note.
std::string notices_html(const std::vector<Finding>& notices);
/// The picture of the last frame; empty if the folder has none.
std::string last_picture_html(const SavedRun& run);

/// Returns a line such as "3D · 2,000 elements · 2,700 nodes".
std::string describe_run_size(const SavedRun& run);

}  // namespace shardwave

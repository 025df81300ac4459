#include "report/html.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

namespace shardwave {

std::string escape_html(std::string_view text) {
  std::string html;
  for (const char letter : text) {
    if (const auto special = std::string_view("&<>\"").find(letter); special != text.npos) {
      constexpr const char* entities[] = {"&amp;", "&lt;", "&gt;", "&quot;"};
      html += entities[special];
    } else {
      html += letter;
    }
  }
  return html;
}

std::string html_table(std::string_view caption, const TableRows& rows) {
  constexpr std::size_t most_rows = 200;
  if (rows.size() < 2) return {};
  const std::size_t shown = std::min(rows.size() - 1, most_rows);
  const std::string omitted =
      shown < rows.size() - 1
          ? fmt::format(" <small>the first {} of {}</small>", shown, rows.size() - 1)
          : "";
  std::string html =
      fmt::format("<div class=\"table\"><h3>{}{}</h3><table>\n", escape_html(caption), omitted);
  for (const auto& row : std::span(rows).first(1 + shown)) {
    html += "<tr>";
    for (const std::string& cell : row) {
      html += fmt::format("<{0}>{1}</{0}>", &row == rows.data() ? "th" : "td", escape_html(cell));
    }
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string fill_page(std::string_view page, const std::map<std::string_view, std::string>& parts) {
  std::string html;
  for (std::size_t open = page.find("{{"); open != page.npos; open = page.find("{{")) {
    const std::size_t close = page.find("}}", open);
    html.append(page.substr(0, open)).append(parts.at(page.substr(open + 2, close - open - 2)));
    page.remove_prefix(close + 2);
  }
  return html.append(page);
}

}  // namespace shardwave

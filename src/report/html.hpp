/// Pieces of HTML. Each function takes plain text and escapes it.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace shardwave {

std::string escape_html(std::string_view text);

using TableRows = std::vector<std::vector<std::string>>;

/// Returns a table whose heading is the first row, or an empty string if there is no other row. A
/// long table is cut short, with a note.
std::string html_table(std::string_view caption, const TableRows& rows);

/// Replaces each {{name}} in the page with that part, which is HTML and is not searched itself.
std::string fill_page(std::string_view page, const std::map<std::string_view, std::string>& parts);

}  // namespace shardwave

/// Comparing the words that users type with those that are valid.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace shardwave {

/// These change the case of ASCII letters only.
std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);

/// Returns whether `word` is in a blank-separated list. An entry that ends in "*" matches as a
/// prefix.
bool is_listed(std::string_view word, std::string_view list);

/// Replaces every `from` in the text by `to`.
void replace_all(std::string& text, std::string_view from, std::string_view to);

/// Returns the candidate that is fewest edits from `word`, ignoring letter case. The first wins a
/// tie.
std::string_view nearest_word(std::string_view word,
                              const std::vector<std::string_view>& candidates);

}  // namespace shardwave

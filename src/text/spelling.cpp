#include "text/spelling.hpp"

#include <algorithm>
#include <numeric>

namespace shardwave {
namespace {

/// Returns how many letters must be inserted and deleted to turn one word into the other. Unlike
/// the Levenshtein distance, this puts "youngs" nearer to "youngs_modulus" than to an unrelated
/// short word.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t above = row[j];
      row[j] = letter == to[j - 1] ? diagonal : std::min(above, row[j - 1]) + 1;
      diagonal = above;
    }
  }
  return row.back();
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return lower;
}

bool is_listed(std::string_view word, std::string_view list) {
  while (!list.empty()) {
    const std::string_view entry = list.substr(0, list.find(' '));
    if (entry.ends_with('*') ? word.starts_with(entry.substr(0, entry.size() - 1)) : word == entry)
      return true;
    list.remove_prefix(std::min(entry.size() + 1, list.size()));
  }
  return false;
}

std::string upper_case(std::string_view text) {
  std::string capitals(text);
  for (char& letter : capitals) {
    if (letter >= 'a' && letter <= 'z') letter = static_cast<char>(letter - 'a' + 'A');
  }
  return capitals;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string changed;
  std::size_t done = 0;
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, done)) {
    changed.append(text, done, at - done).append(to);
    done = at + from.size();
  }
  if (done > 0) text = std::move(changed.append(text, done));
}

std::string_view nearest_word(std::string_view word,
                              const std::vector<std::string_view>& candidates) {
  constexpr std::size_t compared = 100;
  const std::string typed = lower_case(word.substr(0, compared));
  const auto share_edited = [&](std::string_view candidate) {
    candidate = candidate.substr(0, compared);
    return static_cast<double>(edit_distance(typed, lower_case(candidate))) /
           static_cast<double>(typed.size() + candidate.size());
  };
  const auto nearest = std::min_element(
      candidates.begin(), candidates.end(),
      [&](std::string_view a, std::string_view b) { return share_edited(a) < share_edited(b); });
  return nearest == candidates.end() ? std::string_view() : *nearest;
}

}  // namespace shardwave

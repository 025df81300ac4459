#include "mesh/table_heading.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <stdexcept>

#include "text/spelling.hpp"
#include "text/units.hpp"

namespace shardwave {
namespace {

constexpr std::string_view time_words = "t time times timestamp zeit temps tiempo tempo tijd tid";
constexpr std::string_view pressure_words =
    "p dp op pr ps pso pres press pressure pressures overpressure druck pression";
constexpr std::string_view other_quantity_words =
    "impulse force temp temperature density velocity displacement deflection acceleration strain";
/// Words that say where or how a value was measured, and do not change its unit.
constexpr std::string_view qualifiers =
    "a b c d g gauge gage rel relative abs absolute in unit units si at value values data signal "
    "history mean avg average net total raw filtered measured computed max peak elapsed static "
    "dynamic reflected refl incident inc side on so free field front back rear left right top "
    "bottom north south east west centre center mid edge corner inner outer wall roof floor door "
    "window panel plate face load blast ch channel sensor probe no";

bool is_letter(char letter) { return std::isalpha(static_cast<unsigned char>(letter)) != 0; }
bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

bool is_time(const Quantity& quantity) {
  return std::string_view(quantity.name) == quantity::time.name;
}

/// Returns whether a word is a scale factor, such as "x1000", "1e3", "10^3" or "100". A smaller
/// number is taken for the number of a gauge.
bool is_scale_factor(std::string_view word) {
  if (word.find('*') != std::string_view::npos || word.starts_with("×")) return true;
  if (word.size() > 1 && (word[0] == 'x' || word[0] == 'X') && is_digit(word[1]))
    return word.size() > 2;
  return is_digit(word[0]) && (word.starts_with("100") || word.starts_with("10^") ||
                               word.starts_with("1e") || word.starts_with("1E"));
}

}  // namespace

std::optional<double> size_of_unit(std::string_view unit, const Quantity& quantity) {
  if (unit.empty()) return std::nullopt;
  // "mpa" is not among these, since it could be millipascals or megapascals.
  constexpr std::string_view usual =
      "Pa hPa kPa GPa psi psig ksi psf ksf barg mbar kPag atm s ms us msec usec";
  std::string spelling(unit == "MPA" ? "MPa" : unit);
  for (const std::string_view known : split_words(usual)) {
    if (lower_case(unit) == lower_case(known)) spelling = known;
  }
  try {
    return parse_quantity("1 " + spelling, quantity);
  } catch (const std::invalid_argument&) {
    return std::nullopt;
  }
}

Heading::Heading(std::string_view text) : text_(trimmed(text.substr(0, 200))) {
  constexpr std::string_view breaks = " \t_/,;:.-=#\"'()[]{}<>";
  replace_all(text_, "（", "(");
  replace_all(text_, "）", ")");
  int depth = 0;
  // In a run's panels.csv, the name of a panel says nothing about its values.
  const std::size_t first = text_.ends_with(".overpressure") ? text_.rfind('.') : 0;
  for (std::size_t at = first; at < text_.size(); ++at) {
    const char letter = text_[at];
    if (std::string_view("([{<").find(letter) != std::string_view::npos) ++depth;
    if (std::string_view(")]}>").find(letter) != std::string_view::npos) --depth;
    if (breaks.find(letter) != std::string_view::npos) continue;
    // A unit may be joined to a name, as in "TimeMs".
    const std::string so_far =
        words_.empty() ? "" : lower_case(span(words_.size() - 1, words_.size() - 1));
    const bool joined =
        is_letter(letter) && is_listed(so_far, "time pressure overpressure") &&
        !is_listed(lower_case(text_.substr(at, text_.find_first_of(breaks, at) - at)), "s stamp");
    if (words_.empty() || words_.back().end != at || joined) words_.push_back({at, at, depth > 0});
    ++words_.back().end;
  }
}

std::string_view Heading::span(std::size_t first, std::size_t last) const {
  return std::string_view(text_).substr(words_[first].start,
                                        words_[last].end - words_[first].start);
}

std::string Heading::stem(std::size_t word) const {
  const std::string_view whole = span(word, word);
  return lower_case(whole.substr(0, whole.find_last_not_of("0123456789") + 1));
}

bool Heading::has_word(std::string_view list) const {
  for (std::size_t word = 0; word < words_.size(); ++word) {
    if (is_listed(stem(word), list)) return true;
  }
  return false;
}

bool Heading::is_named(std::string_view name) const {
  const std::string own = lower_case(text_);
  const std::string wanted = lower_case(name);
  return own == wanted ||
         trimmed(std::string_view(own).substr(0, own.find_first_of("[("))) == wanted;
}

/// Finds the words that form a unit. It prefers a unit in brackets to one outside them, a longer
/// one to its parts, and a later one to an earlier.
std::optional<Heading::UnitWords> Heading::find_unit(const Quantity& quantity) const {
  constexpr std::size_t most_words = 3;
  for (const bool bracketed : {true, false}) {
    for (std::size_t length = most_words; length > 0; --length) {
      for (std::size_t end = words_.size(); end >= length; --end) {
        const std::size_t first = end - length;
        if (words_[first].bracketed != bracketed || words_[end - 1].bracketed != bracketed)
          continue;
        std::string text(span(first, end - 1));
        // Outside brackets, these are more likely words than hours, days, or technical atmospheres.
        if (!bracketed && (is_listed(text, "at as ps Ps Ts") || (text.size() == 1 && text != "s")))
          continue;
        // "bar" may also name a member or a gauge.
        if (!bracketed && lower_case(text) == "bar" && end < words_.size() &&
            (first == 0 || !is_listed(stem(first - 1), pressure_words)))
          continue;
        if (length > 1) std::ranges::replace(text, '_', '/');
        if (const auto size = size_of_unit(text, quantity)) return {{first, end - 1, {text, size}}};
      }
    }
  }
  return std::nullopt;
}

/// Whether a word outside a unit makes another unit of it, as in "kPa ms" or "Pa x1000".
bool Heading::changes_unit(std::size_t word, const UnitWords& found) const {
  if (word >= found.first && word <= found.last) return false;
  const std::string_view text = span(word, word);
  const bool adjoins = word + 1 == found.first || word == found.last + 1;
  const bool same_bracket =
      adjoins && words_[word].bracketed && words_[found.first].bracketed &&
      span(std::min(word, found.first), std::max(word, found.last)).find_first_of("([{<") ==
          std::string_view::npos;
  if (same_bracket && word < found.first && is_digit(text[0])) return true;
  if (is_digit(text[0]) ? adjoins && is_scale_factor(text) : is_scale_factor(text)) return true;
  if (word == found.last + 1 && (text.size() > 1 || text == "s") &&
      size_of_unit(text, quantity::time))
    return true;
  return same_bracket && !stem(word).empty() && !is_listed(stem(word), qualifiers);
}

std::optional<StatedUnit> Heading::mentioned_unit(const Quantity& quantity) const {
  const std::optional<UnitWords> found = find_unit(quantity);
  if (!found || (found->first > 0 && is_digit(text_[words_[found->first - 1].start]) &&
                 !words_[found->first].bracketed))
    return std::nullopt;
  return found->unit;
}

std::optional<StatedUnit> Heading::unit(const Quantity& quantity) const {
  const std::size_t open = text_.find_last_of("([{<");
  std::string in_brackets;
  if (open != std::string::npos) {
    in_brackets = trimmed(
        std::string_view(text_).substr(open + 1, text_.find_first_of(")]}>", open) - open - 1));
  }
  if (const std::optional<UnitWords> found = find_unit(quantity)) {
    for (std::size_t word = 0; word < words_.size(); ++word) {
      if (!changes_unit(word, *found)) continue;
      return {{std::string(span(std::min(word, found->first), std::max(word, found->last))), {}}};
    }
    return found->unit;
  }
  const std::string_view names = is_time(quantity) ? time_words : pressure_words;
  bool after_name = false;
  for (std::size_t word = 0; word < words_.size(); ++word) {
    const std::string own = stem(word);
    const std::string text(span(word, word));
    const bool is_name = is_listed(own, names);
    const bool plain =
        is_name || (own.empty() && !is_scale_factor(text)) || is_listed(own, qualifiers);
    if (words_[word].bracketed && (!plain || words_.size() == 1 || own.size() == 1))
      return {{in_brackets, {}}};
    if (is_listed(own, "bar mpa mmh2o inh2o") || (!plain && after_name)) return {{text, {}}};
    if (!plain && word > 0 && word + 1 == words_.size()) {
      // In any language, "name, unit" and "name / unit" state a unit.
      const bool is_set_off = text_.find_first_of(",/", words_[word - 1].end) < words_[word].start;
      return {{text, {}, !is_set_off}};
    }
    after_name = after_name || is_name;
  }
  return std::nullopt;
}

bool Heading::is_unit(const Quantity& quantity) const {
  const std::optional<UnitWords> found = find_unit(quantity);
  return found && found->first == 0 && found->last + 1 == words_.size();
}

bool Heading::names_time() const {
  if (text_.empty() || is_digit(text_[0]) || has_word(other_quantity_words) || names_pressure())
    return false;
  const std::optional<StatedUnit> stated = unit(quantity::time);
  if (stated && stated->size) return stated->text != "min" || has_word(time_words);
  // A capital T with some other unit is a temperature.
  return has_word(time_words) && !(stated && text_.starts_with('T') && stem(0) == "t");
}

bool Heading::names_pressure() const {
  if (has_word(other_quantity_words)) return false;
  // In "t (ps)" the brackets hold a unit of time.
  return find_unit(quantity::overpressure) ||
         (has_word(pressure_words) && !is_listed(stem(0), time_words));
}

bool Heading::names_sample_number() const {
  return text_ == "#" || (!words_.empty() && !names_time() && !names_pressure() &&
                          is_listed(stem(0),
                                    "sample* index idx no nr num number n i id row line step frame "
                                    "count point pt scan record unnamed"));
}

bool Heading::names_other_quantity() const { return has_word(other_quantity_words); }

bool Heading::says_absolute() const {
  for (std::size_t word = 0; word < words_.size(); ++word) {
    for (const std::size_t last : {word, std::min(word + 1, words_.size() - 1)}) {
      std::string text = lower_case(span(word, last));
      // A letter after "_" more likely names a gauge.
      std::erase_if(text,
                    [](char letter) { return letter == ' ' || letter == '(' || letter == ','; });
      if (is_listed(text, "abs absolut* pabs psia psfa bara mbara paa kpaa mpaa ata")) return true;
    }
  }
  return false;
}

}  // namespace shardwave

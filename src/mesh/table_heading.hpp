/// What the heading of a column in a pressure table says: the kind of its values, and their unit.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/quantity.hpp"

namespace shardwave {

struct StatedUnit {
  /// The unit as the heading writes it.
  std::string text;
  /// The size of the unit in SI; unset if it is not a unit of the quantity.
  std::optional<double> size;
  /// Whether the text is only an unknown last word, which may be a part of the column's name.
  bool guessed = false;
};

/// Returns the size of a unit in SI, in any letter case that is unambiguous. Returns nothing if it
/// is not a unit of the quantity.
std::optional<double> size_of_unit(std::string_view unit, const Quantity& quantity);

class Heading {
 public:
  explicit Heading(std::string_view text);

  const std::string& text() const { return text_; }
  /// Returns whether the heading is `name`, with or without its part in brackets, in any letter
  /// case.
  bool is_named(std::string_view name) const;

  /// Returns the unit that the heading states, in brackets or as any of its words.
  std::optional<StatedUnit> unit(const Quantity& quantity) const;
  /// Returns a word that is a unit of the quantity, unless it belongs to a number, as in "5 psi".
  std::optional<StatedUnit> mentioned_unit(const Quantity& quantity) const;
  /// Whether it is a unit of the quantity and nothing else, as in a row of units.
  bool is_unit(const Quantity& quantity) const;

  bool names_time() const;
  bool names_pressure() const;
  bool names_sample_number() const;
  /// Whether it names a force, an impulse or the like.
  bool names_other_quantity() const;
  bool says_absolute() const;

 private:
  struct Word {
    std::size_t start;
    std::size_t end;
    bool bracketed;
  };

  /// Some of the words, from `first` to `last`, that make a unit.
  struct UnitWords {
    std::size_t first;
    std::size_t last;
    StatedUnit unit;
  };

  std::string_view span(std::size_t first, std::size_t last) const;
  /// Returns a word in lower case, without the digits at its end.
  std::string stem(std::size_t word) const;
  bool has_word(std::string_view list) const;
  std::optional<UnitWords> find_unit(const Quantity& quantity) const;
  bool changes_unit(std::size_t word, const UnitWords& found) const;

  std::string text_;
  std::vector<Word> words_;
};

}  // namespace shardwave

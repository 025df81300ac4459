/// Reads typed values out of a document, and keeps account of what was asked for.
///
/// Asking for a key makes it valid, offers it as the nearest valid key, and puts its value or
/// default in the resolved case. So the line that reads a key is the only place that lists it.
///
/// A refusal does not end the reading: it gives a stand-in value, and CaseReading::finish reports
/// the first one. Unknown keys come before that, since a misspelt key also leaves one missing.
#pragma once

#include <initializer_list>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "case/document.hpp"
#include "model/errors.hpp"
#include "model/gas_spec.hpp"
#include "text/units.hpp"

namespace shardwave {

template <class T>
struct Choice {
  std::string_view word;
  T value;
};

class Entry;

class CaseReading {
 public:
  explicit CaseReading(const DocumentNode& document) : document_(document) {}

  Entry root();
  void set_dimension(int dimension) { dimension_ = dimension; }

  /// Returns whether an entry has been refused, in which case some values are only stand-ins.
  bool has_refusal() const { return first_refusal_.has_value(); }

  /// Returns the resolved case. Throws InputError for an unknown key, or else for the first
  /// refusal.
  const DocumentNode& finish() const;

 private:
  friend class Entry;

  const DocumentNode& document_;
  DocumentNode resolved_;
  std::optional<InputError> first_refusal_;
  int dimension_ = 2;
};

/// A place in the case, whether or not the user wrote something there. A reader with no
/// `fallback` refuses an entry that is not given.
class Entry {
 public:
  Entry operator[](std::string_view key) const;
  /// The items of a list; none if it is not given.
  std::vector<Entry> items() const;
  /// The entries of a table whose keys the user chooses; none if it is not given.
  std::vector<Entry> members() const;
  /// The items of a list that has one for each axis.
  std::vector<Entry> components() const;

  bool given() const { return given_ != nullptr; }
  bool is_table() const { return is(DocumentNode::Kind::table); }
  bool is_text_starting(std::string_view start) const {
    return is(DocumentNode::Kind::text) && given_->text.starts_with(start);
  }
  bool has_items() const { return given() && !given_->children.empty(); }
  /// Unlike operator[], this does not make the key valid.
  bool has(std::string_view key) const { return is_table() && given_->find(key) != nullptr; }
  const std::string& key() const { return resolved_->key; }
  int dimension() const { return reading_->dimension_; }

  double number(const Quantity& quantity, Limits limits, std::optional<double> fallback = {}) const;
  std::optional<double> optional_number(const Quantity& quantity, Limits limits) const;
  int integer(int low, int high, std::optional<int> fallback = {}) const;
  bool boolean(bool fallback) const;
  std::string text(const std::optional<std::string>& fallback = {}) const;
  /// Reads a text, or a whole number as text.
  std::string label() const {
    return is(DocumentNode::Kind::integer)
               ? std::to_string(integer(0, std::numeric_limits<int>::max()))
               : text();
  }
  Point vector(const Quantity& quantity) const;
  Point vector_or_zero(const Quantity& quantity) const;
  /// Reads a number, or a table { formula = "..." }.
  Field field(const Quantity& quantity, Limits limits, std::optional<double> fallback = {}) const;

  /// Reads one of the listed words, in any letter case. The first is the default.
  template <class T>
  T choice(const std::vector<Choice<T>>& choices) const {
    std::vector<std::string_view> words;
    words.reserve(choices.size());
    for (const Choice<T>& option : choices) words.push_back(option.word);
    return choices.begin()[index_among(words)].value;
  }

  /// Reads a table in which the word at `selector` chooses the function that reads the other keys.
  template <class T>
  T variant(std::string_view selector,
            const std::vector<Choice<T (*)(const Entry&)>>& kinds) const {
    const Entry word = (*this)[selector];
    if (word.given()) return word.choice(kinds)(*this);
    (given() ? word : *this).refuse_missing();
    // With no kind named, the keys of every kind count as valid.
    for (const auto& kind : kinds) kind.value(*this);
    return T{};
  }

  void refuse(const std::string& cause) const;
  void require(bool holds, const std::string& cause) const;
  /// Returns whether the case has this dimension. If it does not, the entry is refused if it is
  /// given.
  bool applies_in(int only_dimension) const;
  /// Throws immediately. Use it for a mistake after which other keys would wrongly seem unknown.
  [[noreturn]] void refuse_at_once(const std::string& cause) const;

 private:
  friend class CaseReading;

  Entry(CaseReading* reading, const DocumentNode* given, DocumentNode* resolved, std::string path)
      : reading_(reading), given_(given), resolved_(resolved), path_(std::move(path)) {}

  bool is(DocumentNode::Kind kind) const { return given() && given_->kind == kind; }
  /// Whether a value of this kind is given. Refuses one of another kind.
  bool holds(DocumentNode::Kind kind, std::string_view expected) const;
  void refuse_missing() const;
  Entry add_item(const DocumentNode* item) const;
  std::optional<double> given_number(const Quantity& quantity) const;
  double resolve(DocumentNode::Kind kind, std::optional<double> value) const;
  std::size_t index_among(const std::vector<std::string_view>& words) const;

  CaseReading* reading_;
  const DocumentNode* given_;
  DocumentNode* resolved_;
  std::string path_;
};

}  // namespace shardwave

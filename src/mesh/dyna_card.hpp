/// The fields of one data line of an LS-DYNA keyword file.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "mesh/source.hpp"
#include "text/spelling.hpp"

namespace shardwave {

enum class CardFormat { standard, i10, wide };

/// The values of *PARAMETER, by their names in lower case.
using DynaParameters = std::map<std::string, std::string>;

/// Fields lie between commas, or else in fixed columns. An empty field is 0.
class DynaCard {
 public:
  DynaCard(const LineSource& lines, CardFormat format, const DynaParameters& parameters)
      : rest_(lines.line().substr(0, lines.line().find_last_not_of(" \t") + 1)),
        place_(lines.place()),
        format_(format),
        parameters_(&parameters),
        commas_(rest_.find(',') != std::string_view::npos) {}

  const FilePlace& place() const { return place_; }
  bool has_commas() const { return commas_; }
  bool finished() const { return rest_.find_first_not_of(" \t,") == std::string_view::npos; }

  /// Reads the next field. `width` is its number of columns in the standard format.
  std::int64_t integer(std::size_t width) {
    const std::string_view text = field(width);
    return text.empty() ? 0 : place_.integer(text);
  }
  double real(std::size_t width) {
    const std::string_view text = field(width);
    return text.empty() ? 0 : place_.real(text);
  }
  /// Reads the next field as text, since it may be a label.
  std::string_view text(std::size_t width) { return value_of(trimmed(take(width))); }
  /// Reads all remaining fields, and drops the zeros at the end.
  std::vector<std::int64_t> integers(std::size_t width) {
    std::vector<std::int64_t> values;
    while (!finished()) values.push_back(integer(width));
    while (!values.empty() && values.back() == 0) values.pop_back();
    return values;
  }

 private:
  std::string_view take(std::size_t& width) {
    if (format_ == CardFormat::wide) width = 20;
    if (format_ == CardFormat::i10 && width == 8) width = 10;
    const std::string_view text = rest_.substr(0, commas_ ? rest_.find(',') : width);
    rest_.remove_prefix(std::min(rest_.size(), text.size() + (commas_ ? 1 : 0)));
    return text;
  }

  std::string_view field(std::size_t width) {
    const std::string_view text = take(width);
    if (!commas_ && (text.find('\t') != std::string_view::npos ||
                     trimmed(text).find(' ') != std::string_view::npos)) {
      place_.fail(fmt::format("\"{}\" is not one value: keep to columns {} wide, or use commas",
                              text, width));
    }
    return value_of(trimmed(text));
  }

  /// A parameter that is not defined stays as it is written.
  std::string_view value_of(std::string_view text) const {
    if (!text.starts_with('&')) return text;
    const auto known = parameters_->find(lower_case(text.substr(1)));
    return known == parameters_->end() ? text : known->second;
  }

  std::string_view rest_;
  FilePlace place_;
  CardFormat format_;
  const DynaParameters* parameters_;
  bool commas_;
};

}  // namespace shardwave

/// The keywords and cards of an LS-DYNA file, with its includes and parameters put in place.
#pragma once

#include <set>

#include "mesh/dyna_card.hpp"

namespace shardwave {

class DynaDeck {
 public:
  explicit DynaDeck(const std::filesystem::path& path) : lines_(path) {}

  /// Skips any unread cards, and returns the next keyword in lower case and without its star.
  /// Returns nothing after the last *END.
  std::optional<std::string> next_keyword();
  /// Moves to the keyword's next line that is not a comment. Returns false if it has no more.
  bool next_card();
  /// Moves as `next_card` does, and also skips blank lines.
  bool next_filled_card();
  /// Returns the next card. Throws InputError if there is none.
  DynaCard required_card();

  DynaCard card() const { return {lines_, format_, parameters_}; }
  std::string_view line() const { return trimmed(lines_.line()); }
  const FilePlace& place() const { return lines_.place(); }

  std::vector<std::string> notes;

 private:
  std::string read_keyword_line();
  std::string file_name();
  void read_parameters();

  LineSource lines_;
  bool at_keyword_ = false;
  CardFormat deck_format_ = CardFormat::standard;
  CardFormat format_ = CardFormat::standard;
  std::vector<std::string> folders_;
  /// The files whose latest keyword is *INCLUDE: each of their cards names a file to read.
  std::set<const std::string*> including_;
  DynaParameters parameters_;
};

}  // namespace shardwave

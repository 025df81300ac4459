#include "mesh/dyna_deck.hpp"

#include "mesh/unsupported.hpp"
#include "text/limits.hpp"
#include "text/spelling.hpp"

namespace shardwave {

bool DynaDeck::next_card() {
  while (!at_keyword_ && lines_.next()) {
    at_keyword_ = line().starts_with('*');
    if (at_keyword_ || line().starts_with('$')) continue;
    lines_.note_if_unfinished(notes);
    if (!including_.contains(place().file)) return true;
    if (!card().finished()) lines_.include(file_name(), folders_);
  }
  return false;
}

bool DynaDeck::next_filled_card() {
  while (next_card()) {
    if (!card().finished()) return true;
  }
  return false;
}

DynaCard DynaDeck::required_card() {
  if (!next_card()) place().fail("a card is missing: the keyword is cut off");
  return card();
}

/// Reads a file name, which continues on the next line after " +".
std::string DynaDeck::file_name() {
  std::string name(line());
  while (name.ends_with(" +")) {
    if (!lines_.next()) place().fail("the file is cut off");
    name.replace(name.size() - 2, 2, line());
  }
  return std::string(unquoted(name));
}

std::string DynaDeck::read_keyword_line() {
  at_keyword_ = false;
  including_.erase(place().file);
  const std::string text = lower_case(line().substr(1));
  std::string name = text.substr(0, text.find_first_of(" \t+-%(,"));
  const auto has = [&](const char* word) { return text.find(word) != std::string::npos; };
  if (name == "keyword" && has("i10=y")) deck_format_ = CardFormat::i10;
  if (name == "keyword" && (has("long=y") || has("long=k"))) deck_format_ = CardFormat::wide;
  format_ = deck_format_;
  if (text.ends_with('-')) format_ = CardFormat::standard;
  if (text.ends_with('%')) format_ = CardFormat::i10;
  if (text.ends_with('+')) format_ = CardFormat::wide;
  return name;
}

/// Each card has pairs of fields: a letter for the type with a name, and a value.
void DynaDeck::read_parameters() {
  while (next_filled_card()) {
    for (DynaCard fields = card(); !fields.finished();) {
      const std::string typed = lower_case(fields.text(10));
      const std::string value(fields.text(10));
      if (typed.empty()) continue;
      const std::string name(trimmed(std::string_view(typed).substr(1)));
      // If a parameter has two values, their scopes decide which one applies, so neither is used.
      const auto known = parameters_.try_emplace(name, value).first;
      if (known->second != value) known->second = "&" + name;
    }
  }
}

std::optional<std::string> DynaDeck::next_keyword() {
  while (true) {
    while (next_card()) continue;
    if (!at_keyword_) place().fail("the file is cut off: it does not finish with *END");
    std::string name = read_keyword_line();
    if (name == "end") {
      if (lines_.in_first_file()) return std::nullopt;
      lines_.leave_file();
    } else if (name == "include") {
      including_.insert(place().file);
    } else if (name == "include_path" || name == "include_path_relative") {
      while (next_filled_card()) folders_.push_back(file_name());
      if (folders_.size() > input_limit::include_folders)
        place().fail(fmt::format("there are over {} include paths", input_limit::include_folders));
    } else if (is_listed(name, "parameter parameter_local parameter_mutable parameter_noecho")) {
      read_parameters();
    } else {
      return name;
    }
  }
}

}  // namespace shardwave

/// --vary, which runs every combination of the given values.

#include <fmt/format.h>

#include "study/kinds.hpp"

namespace shardwave {

KeyValues::KeyValues(const std::string& option, const std::string& argument)
    : key(argument.substr(0, argument.find('='))), values(1) {
  int depth = 0;
  char quote = 0;
  for (const char letter : argument.substr(std::min(key.size() + 1, argument.size()))) {
    if (quote != 0) {
      if (letter == quote) quote = 0;
    } else if (letter == '"' || letter == '\'') {
      quote = letter;
    } else if (letter == '[' || letter == '{' || letter == ']' || letter == '}') {
      depth += letter == '[' || letter == '{' ? 1 : -1;
    } else if (letter == ',' && depth == 0) {
      values.emplace_back();
      continue;
    }
    if (letter != ' ' || !values.back().empty()) values.back() += letter;
  }
  if (key.empty() || std::ranges::count(values, "") > 0) {
    throw InputError(
        "", fmt::format(R"({} {}: expected a key and values, as in body.0.thickness="8 mm,12 mm")",
                        option, argument));
  }
  for (const std::string& value : values) {
    if (std::ranges::count(values, value) > 1)
      throw InputError("", fmt::format("{} {}: {} is given twice", option, argument, value));
  }
}

std::optional<double> resolved_number(const CaseFile& file, const std::string& key) {
  const DocumentNode root = parse_toml(file.resolved(), "the resolved case");
  const DocumentNode* node = &root;
  for (const std::string& part : split_key(key)) node = node != nullptr ? node->find(part) : node;
  const bool is_number = node != nullptr && (node->kind == DocumentNode::Kind::real ||
                                             node->kind == DocumentNode::Kind::integer);
  return is_number ? std::optional(node->number) : std::nullopt;
}

StudyWork plan_sweep(const TrialRunner& runner, const std::vector<std::string>& arguments) {
  constexpr std::size_t most_runs = 10'000;
  std::vector<KeyValues> keys;
  std::size_t count = 1;
  for (const std::string& argument : arguments) {
    count *= keys.emplace_back("--vary", argument).values.size();
    if (count > most_runs)
      throw InputError("", fmt::format("--vary: a study takes {} runs at most", most_runs));
  }
  StudyFindings findings{"vary", {}, {keys[0].key + ", in SI", ""}};
  std::vector<std::string> refusals;
  for (std::size_t n = 0; n < count; ++n) {
    Trial& trial = findings.trials.emplace_back();
    std::vector<std::string> labels;
    std::size_t stride = count;
    for (const KeyValues& varied : keys) {
      stride /= varied.values.size();
      const std::size_t value = n / stride % varied.values.size();
      trial.settings.push_back(varied.setting(value));
      std::erase(labels.emplace_back(varied.values[value]), '"');
    }
    trial.label = fmt::format("{}", fmt::join(labels, ", "));
    findings.curves.push_back(fmt::format("{}", fmt::join(std::span(labels).subspan(1), ", ")));
    const std::size_t first_value = n * keys[0].values.size() / count;
    findings.places.push_back(1 + static_cast<double>(first_value));
    try {
      const std::optional<double> place = resolved_number(runner.read(trial.settings), keys[0].key);
      findings.places.back() = place.value_or(findings.places.back());
      if (!place) findings.axis.quantity = keys[0].key + ", by its place in the list";
    } catch (const InputError& error) {
      refusals.emplace_back(error.what());
    }
  }
  if (refusals.size() == count) throw InputError("", refusals[0]);
  return [&runner, findings]() mutable {
    TrialRunner::side_by_side(findings.trials.size(),
                              [&](std::size_t n) { runner.run(findings.trials[n]); });
    return findings;
  };
}

}  // namespace shardwave

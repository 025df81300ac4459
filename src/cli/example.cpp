/// The command `shardwave example`.

#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace shardwave {
namespace {

struct Example {
  std::string_view name;
  std::string_view text;
};

constexpr Example built_in_examples[] = {
#include "examples.inc"
};

}  // namespace

void print_example(const std::string& name) {
  std::string list;
  for (const Example& example : built_in_examples) {
    if (example.name == name) return print_answer(example.text);
    const DocumentNode document = parse_toml(example.text, std::string(example.name));
    const DocumentNode* title = document.find("title");
    list += fmt::format("{:<12} {}\n", example.name, title != nullptr ? title->text : "");
  }
  if (name.empty()) return print_answer(list);
  list.pop_back();
  throw InputError("", fmt::format("no example is named \"{}\". There are:\n{}", name, list));
}

}  // namespace shardwave

#include "case/formula.hpp"

#include <muParser.h>

#include <memory>
#include <numbers>
#include <stdexcept>
#include <vector>

namespace shardwave {
namespace {

/// The parser holds pointers into `position`, so the two must stay together.
struct CompiledFormula {
  mu::Parser parser;
  Point position{};
};

/// Returns whether the text has a single "=". muparser would take "x = 0 ? 1 : 2" as an assignment
/// to x.
bool has_assignment(const std::string& text) {
  for (std::size_t at = text.find('='); at != std::string::npos; at = text.find('=', at + 1)) {
    const bool ends_comparison =
        at > 0 && std::string_view("<>=!").find(text[at - 1]) != std::string_view::npos;
    if (!ends_comparison && text[at + 1] != '=') return true;
  }
  return false;
}

/// Rewrites "a < x < b" as "a < x && x < b". muparser would take it as "(a < x) < b".
std::string with_chains_spelt_out(std::string_view text) {
  // The text written so far inside one pair of brackets, and where the operand after its last
  // comparison starts.
  struct Level {
    std::string written;
    std::size_t operand = std::string::npos;
  };
  constexpr std::size_t longest = 1 << 16;
  std::vector<Level> levels(1);
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    Level& level = levels.back();
    if (std::string_view("<>=!").find(letter) != std::string_view::npos) {
      if (level.operand != std::string::npos)
        level.written += "&&" + level.written.substr(level.operand);
      if (level.written.size() > longest)
        throw std::invalid_argument("it chains too many comparisons");
      level.written += letter;
      if (text.substr(at + 1).starts_with('=')) level.written += text[++at];
      level.operand = level.written.size();
    } else if (letter == '(') {
      levels.push_back({"("});
    } else if (letter == ')' && levels.size() > 1) {
      levels[levels.size() - 2].written += level.written + ')';
      levels.pop_back();
    } else {
      if (std::string_view("&|?:,").find(letter) != std::string_view::npos)
        level.operand = std::string::npos;
      level.written += letter;
    }
  }
  std::string whole;
  for (const Level& level : levels) whole += level.written;
  return whole;
}

std::shared_ptr<CompiledFormula> compile_formula(const std::string& text) {
  auto formula = std::make_shared<CompiledFormula>();
  mu::Parser& parser = formula->parser;
  try {
    parser.DefineVar("x", &formula->position[0]);
    parser.DefineVar("y", &formula->position[1]);
    parser.DefineVar("z", &formula->position[2]);
    parser.DefineConst("pi", std::numbers::pi);
    parser.SetExpr(text);
    parser.Eval();
  } catch (const mu::ParserError& error) {
    throw std::invalid_argument(error.GetMsg() + " (a formula knows x, y, z and pi, and no units)");
  }
  if (parser.GetNumResults() != 1) {
    throw std::invalid_argument("a comma splits the formula in two; decimals take a point");
  }
  return formula;
}

}  // namespace

Field parse_formula(const std::string& text) {
  if (has_assignment(text)) throw std::invalid_argument("a formula has no \"=\"; compare with ==");
  // muparser would stop at a zero byte, and silently drop the rest.
  if (text.find('\0') != std::string::npos) throw std::invalid_argument("it has a zero byte");
  Field field;
  field.formula = text;
  field.function = [formula = compile_formula(with_chains_spelt_out(text))](const Point& point) {
    formula->position = point;
    return formula->parser.Eval();
  };
  return field;
}

}  // namespace shardwave

#include "text/units.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <udunits2.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

#include "text/spelling.hpp"

namespace shardwave {
namespace {

using UnitHandle = std::unique_ptr<ut_unit, decltype(&ut_free)>;

constexpr std::size_t max_quantity_length = 100;

/// Typeset characters that come with text pasted from a paper or a word processor, and their plain
/// forms.
constexpr std::pair<std::string_view, std::string_view> typographic_forms[] = {
    {"\u00A0", " "}, {"\u2009", " "}, {"\u202F", " "}, {"\t", " "},   {"−", "-"},    {"⁻¹", "-1"},
    {"⁻²", "-2"},    {"⁻³", "-3"},    {"º", "°"},      {"⋅", "·"},    {"⁄", "/"},    {"½", " 1/2"},
    {"¼", " 1/4"},   {"¾", " 3/4"},   {"⅛", " 1/8"},   {"⅜", " 3/8"}, {"⅝", " 5/8"}, {"⅞", " 7/8"}};

/// Symbols that UDUNITS lacks or misreads: it takes "mph" for a milliphot.
constexpr std::pair<const char*, const char*> extra_symbols[] = {
    {"mph", "mile/hour"}, {"deg", "degree"},   {"cP", "mPa s"},     {"lbs", "lb"},
    {"lbm", "lb"},        {"psf", "lbf/ft^2"}, {"ksf", "kip/ft^2"}, {"pcf", "lb/ft^3"},
    {"plf", "lbf/ft"},    {"Nm", "N m"},       {"kNm", "kN m"}};

UnitHandle parse_unit(const ut_system* system, const std::string& text) {
  return {ut_parse(system, text.c_str(), UT_UTF8), ut_free};
}

/// Returns the path of the units database that a wheel carries beside this library; empty if there
/// is none.
std::string bundled_unit_database() {
  Dl_info code{};
  if (dladdr(extra_symbols, &code) == 0) return {};
  const auto path = std::filesystem::path(code.dli_fname).parent_path() / "udunits/udunits2.xml";
  std::error_code error;
  return path.is_absolute() && std::filesystem::exists(path, error) ? path.string() : "";
}

const ut_system* load_unit_system() {
  ut_set_error_message_handler(ut_ignore);
  const std::string bundled = bundled_unit_database();
  ut_system* system = ut_read_xml(bundled.empty() ? nullptr : bundled.c_str());
  if (system == nullptr) {
    throw std::invalid_argument(
        "the UDUNITS-2 database was not found: install libudunits2-data, or set UDUNITS2_XML_PATH");
  }
  for (const auto& [symbol, meaning] : extra_symbols) {
    ut_map_symbol_to_unit(symbol, UT_ASCII, parse_unit(system, meaning).get());
  }
  return system;
}

std::string without_typography(std::string text) {
  for (const auto& [fancy, plain] : typographic_forms) {
    for (std::size_t at = text.find(fancy); at != std::string::npos; at = text.find(fancy, at)) {
      text.replace(at, fancy.size(), plain);
    }
  }
  text.erase(text.find_last_not_of(' ') + 1);
  return text.erase(0, text.find_first_not_of(' '));
}

/// Returns whether the text has only units and their exponents. UDUNITS would accept more: it
/// multiplies by any number, so that "1 500 Pa" would be 500 Pa, and it takes offsets ("m @ 3") and
/// stray brackets.
bool is_product_of_units(const std::string& unit) {
  for (std::size_t i = 0; i < unit.size(); ++i) {
    if (std::isdigit(static_cast<unsigned char>(unit[i])) == 0) continue;
    const std::string_view before = std::string_view(unit).substr(0, i);
    const std::size_t base = before.find_last_not_of("^*+-");
    if (base == std::string_view::npos || before.substr(base + 1) == "*") return false;
    if (std::isalpha(static_cast<unsigned char>(unit[base])) == 0 && unit[base] != ')')
      return false;
  }
  return unit.find('@') == std::string::npos && unit.find('\0') == std::string::npos &&
         std::count(unit.begin(), unit.end(), '(') == std::count(unit.begin(), unit.end(), ')');
}

/// Compares dimensions more strictly than UDUNITS, which ignores radians and would take 1 Hz for 1
/// rad/s.
bool same_dimension(const ut_unit* unit, const ut_unit* si_unit) {
  if (ut_are_convertible(unit, si_unit) == 0) return false;
  const UnitHandle ratio(ut_divide(unit, si_unit), ut_free);
  std::array<char, 128> definition{};
  ut_format(ratio.get(), definition.data(), definition.size() - 1, UT_ASCII | UT_DEFINITION);
  // UDUNITS also converts a unit to its reciprocal, such as kHz to s, so the ratio is checked.
  return ratio && ut_is_dimensionless(ratio.get()) != 0 &&
         std::string_view(definition.data()).find("rad") == std::string_view::npos;
}

/// Refuses unit names, such as "ton", that UDUNITS reads in another sense than many users intend.
void refuse_ambiguous_words(const std::string& unit) {
  constexpr std::string_view tons = "write tonne (1000 kg), short_ton or long_ton";
  constexpr std::pair<std::string_view, std::string_view> words[] = {
      {"ton", tons}, {"tons", tons}, {"mt", tons}};
  for (std::size_t begin = 0, end = 0; begin < unit.size(); begin = end + 1) {
    end = std::min(unit.find_first_of(" ./*^()-0123456789\xC2", begin), unit.size());
    for (const auto& [word, advice] : words) {
      if (lower_case(unit.substr(begin, end - begin)) != word) continue;
      throw std::invalid_argument(
          fmt::format("the unit \"{}\" is ambiguous; {}", unit.substr(begin, end - begin), advice));
    }
  }
}

/// Returns number × 10^power. It works on the decimal digits, so the result is rounded only once.
double shift_decimal_point(double number, long power) {
  std::array<char, 32> digits{};
  std::to_chars(digits.begin(), digits.end(), number, std::chars_format::scientific);
  const std::string text = digits.data();
  const std::size_t e = text.find('e');
  const std::string shifted =
      fmt::format("{}e{}", text.substr(0, e), std::stol(text.substr(e + 1)) + power);
  double result = HUGE_VAL;  // stays if out of range
  std::from_chars(shifted.data(), shifted.data() + shifted.size(), result);
  return result;
}

double convert_unit(double number, ut_unit* from, ut_unit* to) {
  const std::unique_ptr<cv_converter, decltype(&cv_free)> converter(ut_get_converter(from, to),
                                                                    cv_free);
  const double power = std::log10(cv_convert_double(converter.get(), 1));
  const bool is_decimal =
      cv_convert_double(converter.get(), 0) == 0 && std::abs(power - std::round(power)) < 1e-13;
  return is_decimal ? shift_decimal_point(number, std::lround(power))
                    : cv_convert_double(converter.get(), number);
}

/// Takes the mark of a gauge or an absolute pressure off a unit, as in "psig" or "bar(a)". Throws
/// if the quantity is not measured from that zero.
std::string without_pressure_mark(const std::string& unit, const Quantity& expected) {
  const bool above_ambient = std::string_view(expected.name) == quantity::overpressure.name;
  if (std::string_view(expected.si_unit) != "Pa") return unit;
  for (const std::string_view base : {"psi", "psf", "bar", "mbar", "Pa", "kPa", "MPa"}) {
    if (!unit.starts_with(base)) continue;
    std::string mark = unit.substr(base.size());
    std::erase_if(mark,
                  [](char letter) { return letter == ' ' || letter == '(' || letter == ')'; });
    const bool gauge = mark == "g" || mark == "gauge";
    if (!gauge && mark != "a" && mark != "abs") continue;
    if (gauge == above_ambient) return std::string(base);
    throw std::invalid_argument(
        gauge ? fmt::format("{} is a gauge pressure, but an absolute pressure or a stress is meant "
                            "here; give that in {}",
                            unit, base)
              : fmt::format("{} is an absolute pressure, but a load is the pressure above ambient; "
                            "subtract the ambient pressure, and give it in {}",
                            unit, base));
  }
  return unit;
}

/// Replaces each "lb" or "lbs" in a unit by "lbf".
std::string with_pounds_of_force(std::string unit) {
  const auto is_letter = [&](std::size_t at) {
    return at < unit.size() && std::isalpha(static_cast<unsigned char>(unit[at])) != 0;
  };
  for (std::size_t at = unit.find("lb"); at != std::string::npos; at = unit.find("lb", at + 2)) {
    const std::size_t length = unit.compare(at, 3, "lbs") == 0 ? 3 : 2;
    if (!is_letter(at + length) && (at == 0 || !is_letter(at - 1))) unit.replace(at, length, "lbf");
  }
  return unit;
}

/// Takes a fraction such as "3/8" off the front of the text. Unset if it does not start with one.
std::optional<std::pair<double, double>> take_fraction(std::string_view& text) {
  const char* end = text.data() + text.size();
  unsigned above = 0;
  unsigned below = 0;
  const auto first = std::from_chars(text.data(), end, above);
  if (first.ec != std::errc() || first.ptr == end || *first.ptr != '/') return std::nullopt;
  const auto second = std::from_chars(first.ptr + 1, end, below);
  if (second.ec != std::errc() || below == 0) return std::nullopt;
  text = {second.ptr, end};
  return {{above, below}};
}

/// Takes the number off the front of the text.
double take_number(std::string_view& text) {
  const double sign = text.starts_with('-') ? -1 : 1;
  std::string_view digits = text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
  const std::size_t whole_length = digits.find_first_not_of("0123456789");
  const std::size_t fraction_start = digits.find_first_not_of(" -", whole_length);
  if (whole_length != std::string_view::npos && fraction_start != std::string_view::npos) {
    const bool mixed = fraction_start > whole_length;
    std::string_view rest = digits.substr(mixed ? fraction_start : 0);
    if (const auto fraction = take_fraction(rest)) {
      double whole = 0;
      if (mixed) std::from_chars(digits.data(), digits.data() + whole_length, whole);
      if (whole > 0 && fraction->first >= fraction->second)
        throw std::invalid_argument("a fraction after a whole number must be less than 1");
      text = rest;
      return sign * (whole + fraction->first / fraction->second);
    }
  }
  double number = 0;
  const auto [end, error] = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0),
                                            text.data() + text.size(), number);
  if (error != std::errc() || !std::isfinite(number)) {
    throw std::invalid_argument("expected a finite number, with or without a unit after it");
  }
  text.remove_prefix(end - text.data());
  return number;
}

double to_si(double number, const std::string& unit_text, const Quantity& expected) {
  static const ut_system* const system = load_unit_system();
  if (unit_text.starts_with(',')) {
    throw std::invalid_argument("write the number with a decimal point and no commas");
  }
  if (!is_product_of_units(unit_text)) {
    throw std::invalid_argument("expected one number, with no spaces in it, and then a unit");
  }
  refuse_ambiguous_words(unit_text);
  UnitHandle unit = parse_unit(system, without_pressure_mark(unit_text, expected));
  const UnitHandle si_unit = parse_unit(system, expected.si_unit);
  if (!unit) {
    throw std::invalid_argument(
        fmt::format("unknown unit \"{}\" (letter case matters); expected {}, whose SI unit is {}",
                    unit_text, expected.name, expected.si_unit));
  }
  // A pound is a mass, unless only a force fits.
  if (!same_dimension(unit.get(), si_unit.get()))
    unit = parse_unit(system, with_pounds_of_force(unit_text));
  if (!unit || !same_dimension(unit.get(), si_unit.get())) {
    const bool lacks_degree = unit_text == "C" || unit_text == "F";
    throw std::invalid_argument(fmt::format("wrong unit: expected {}, whose SI unit is {}{}",
                                            expected.name, expected.si_unit,
                                            lacks_degree ? "; degrees are degC or degF" : ""));
  }
  return convert_unit(number, unit.get(), si_unit.get());
}

}  // namespace

double parse_quantity(const std::string& text, const Quantity& expected) {
  if (text.size() > max_quantity_length) throw std::invalid_argument("too long for a number");
  const std::string plain = without_typography(text);
  std::string_view rest = plain;
  const double number = take_number(rest);
  const std::string unit = without_typography(std::string(rest));
  if (unit.empty() && plain.find('/') != std::string::npos &&
      std::string_view(expected.si_unit) != "1")
    throw std::invalid_argument("a fraction needs a unit after it, as in \"3/8 in\"");
  return unit.empty() ? number : to_si(number, unit, expected);
}

}  // namespace shardwave

/// Lists of points with their volumes: Peridigm's and PeriLab's text files, and CSV.

#include <fmt/format.h>

#include <algorithm>

#include "mesh/budget.hpp"
#include "mesh/cells.hpp"
#include "mesh/point_table.hpp"
#include "mesh/readers.hpp"
#include "mesh/source.hpp"
#include "text/spelling.hpp"
#include "text/units.hpp"

namespace shardwave {
namespace {

/// Whether a header's "[mm]" or "(mm³)" is the `power` of a length of `unit` metres.
bool is_power_of_unit(std::string_view stated, double unit, int power) {
  constexpr Quantity measures[] = {quantity::length, {"an area", "m^2"}, {"a volume", "m^3"}};
  if (stated.find_first_of("[(") == 0) stated = stated.substr(1, stated.size() - 2);
  if (stated.empty() || stated == "-") return true;
  try {
    const double size = parse_quantity(fmt::format("1 {}", stated), measures[power - 1]);
    return abs(size / std::pow(unit, power) - 1) < 1e-9;
  } catch (const std::invalid_argument&) {
    return false;
  }
}

class PointReader {
 public:
  PointReader(const std::filesystem::path& path, int dimension, std::optional<double> unit)
      : lines_(path), dimension_(dimension), unit_(unit) {}

  Mesh read() {
    mesh_.bounds = empty_bounds();
    while (lines_.next()) read_line(lines_.line());
    if (places_.empty() && !has_header_ && title_) refuse_without_header(*title_);
    if (places_.empty()) lines_.place().fail("the file lists no points");
    numbers_.check_mark(separator_);
    check_units({columns_.units.begin(), columns_.units.end()}, columns_.place);
    const std::vector<int> first = first_at_same_place(mesh_.cells);
    for (int cell = 0; cell < std::ssize(first); ++cell) {
      if (first[cell] == cell) continue;
      places_[cell].fail(
          fmt::format("this point repeats that of line {}", places_[first[cell]].position));
    }
    for (const MeshCell& cell : mesh_.cells) {
      const auto half = filled<Point>(std::pow(cell.measure, 1.0 / dimension_) / 2);
      widen_bounds(mesh_.bounds, cell.centroid - half);
      widen_bounds(mesh_.bounds, cell.centroid + half);
    }
    return std::move(mesh_);
  }

 private:
  void read_line(std::string_view line) {
    if (line.find_first_not_of(",;\" \t") == std::string_view::npos) return;
    if (line.starts_with("```")) return;  // the fence of text copied from Markdown
    const bool is_comment = is_point_comment(line, columns_.count());
    if (!places_.empty()) {
      if (!is_comment) read_row(split(line, separator_));
    } else if (const auto named = columns_named(line, dimension_, lines_.place())) {
      if (is_comment) {
        commented_ = named;
      } else {
        columns_ = *named;
        has_header_ = true;
      }
    } else if (!is_comment && !lower_case(unquoted(line)).starts_with("sep=")) {
      read_before_points(line);
    }
  }

  /// Splits a line. Tabs may separate a spreadsheet's cells, which can be empty, or may only align
  /// the columns.
  CsvRow split(std::string_view line, char separator) const {
    if (separator != ' ' && separator != '\t') return split_row(line, separator);
    CsvRow cells = split_row(line, '\t');
    const bool exact = cells.size() == columns_.count() || cells.size() == columns_.width;
    return exact && columns_.fits(cells) ? cells : split_row(line, ' ');
  }

  /// The fields that must be numbers.
  CsvRow numbers_of(const CsvRow& row) const {
    CsvRow fields{row[columns_.volume]};
    for (const int column : columns_.position) {
      if (column >= 0) fields.push_back(row[column]);
    }
    return fields;
  }

  /// Whether the line is a point under the present columns. If so, its separator is the file's.
  bool read_as_first_point(std::string_view line) {
    for (const char separator : {';', ' ', ','}) {
      const CsvRow row = split(line, separator);
      // "1, 2, 3," is not a list of numbers with decimal commas.
      const auto is_number = [](std::string_view field) {
        return TableNumbers::is_number(field) && !field.ends_with(',') && !field.starts_with(',');
      };
      if (!columns_.fits(row) || !std::ranges::all_of(numbers_of(row), is_number)) continue;
      if (!has_header_ && title_) refuse_without_header(*title_);
      separator_ = separator;
      read_row(row);
      return true;
    }
    return false;
  }

  /// Reads a line before the first point: a title above the header, a row of units below it, or
  /// that point.
  void read_before_points(std::string_view line) {
    if (!has_header_) {
      for (const PointColumns& columns : {commented_.value_or(PointColumns{}), PointColumns{}}) {
        columns_ = columns;
        if (read_as_first_point(line)) return;
      }
      if (!title_) title_ = lines_.place();
      return;
    }
    if (read_as_first_point(line)) return;
    const CsvRow row = split(line, columns_.separator);
    const auto is_unit = [](std::string_view field) {
      return !field.starts_with('#') && field.find_first_of("0123456789.,+") != 0 &&
             !TableNumbers::is_number(field);
    };
    if (has_unit_row_ || !columns_.fits(row) || !std::ranges::all_of(numbers_of(row), is_unit)) {
      separator_ = separator_in(line);
      return read_row(split(line, separator_));
    }
    has_unit_row_ = true;
    check_units(row, lines_.place());
  }

  [[noreturn]] static void refuse_without_header(const FilePlace& place) {
    place.fail(
        "expected a header that names the columns x, y, z (in 3D), volume and, if there is one, "
        "block_id; or else the five numbers x y z block_id volume. A title needs a header below "
        "it, or a # before it");
  }

  void check_units(const CsvRow& units, const FilePlace& place) const {
    if (!unit_) return;
    const CsvRow stated = numbers_of(units);
    for (std::size_t k = 0; k < stated.size(); ++k) {
      if (is_power_of_unit(stated[k], *unit_, k == 0 ? dimension_ : 1)) continue;
      place.fail(fmt::format(
          "a column's unit is \"{:.40}\", but mesh.unit is {:g} m: positions must be in that unit, "
          "and volumes in its {}",
          stated[k], *unit_, dimension_ == 2 ? "square" : "cube"));
    }
  }

  void read_block(std::string_view field) {
    const FilePlace& place = lines_.place();
    std::string block(field);
    if (field.empty() || field.starts_with('#')) place.fail("the point's block is missing");
    if (TableNumbers::is_number(field)) {
      const double id = TableNumbers().read(field, place);
      if (id != std::floor(id)) place.fail(fmt::format("block {} is not a whole number", field));
      block = fmt::format("{:.0f}", id);
    }
    mesh_.sets[block].push_back(static_cast<int>(mesh_.cells.size()));
  }

  void read_row(const CsvRow& fields) {
    const FilePlace& place = lines_.place();
    if (dimension_ == 3 && columns_.position[2] < 0) {
      place.fail("the points have no z, but the case has dimension = 3");
    }
    if (!columns_.fits(fields)) {
      const char* hint = separator_ == ',' ? "; decimal commas need semicolons between values" : "";
      place.fail(fmt::format("expected {} values, but found {}{}", columns_.count(), fields.size(),
                             fields.size() < columns_.count() ? "; is the line cut off?" : hint));
    }
    budget_.add_items(1, place);
    const auto number = [&](int column) {
      return column < 0 ? 0 : numbers_.read(fields[column], place);
    };
    const MeshCell cell{make_vec<3>([&](int k) { return number(columns_.position[k]); }),
                        number(columns_.volume)};
    if (cell.measure <= 0) place.fail(fmt::format("a volume of {} is not positive", cell.measure));
    widen_bounds(mesh_.bounds, cell.centroid);
    if (dimension_ == 2 && !is_flat(mesh_.bounds)) {
      place.fail("z differs from that of the points before, but the case has dimension = 2");
    }
    if (columns_.block >= 0) read_block(fields[columns_.block]);
    mesh_.cells.push_back(cell);
    places_.push_back(place);
    lines_.note_if_unfinished(mesh_.notes);
  }

  LineSource lines_;
  int dimension_;
  std::optional<double> unit_;
  char separator_ = ' ';
  TableNumbers numbers_;
  MeshBudget budget_;
  bool has_header_ = false;
  bool has_unit_row_ = false;
  /// The place of the first line that is not a comment, a header or a point.
  std::optional<FilePlace> title_;
  std::optional<PointColumns> commented_;
  PointColumns columns_;
  Mesh mesh_;
  std::vector<FilePlace> places_;
};

}  // namespace

Mesh read_points(const std::filesystem::path& path, int dimension, std::optional<double> unit) {
  return PointReader(path, dimension, unit).read();
}

std::vector<int> read_point_set(const std::filesystem::path& path, std::size_t point_count) {
  LineSource lines(path);
  std::vector<int> points;
  while (lines.next()) {
    const std::string_view line = trimmed(lines.line());
    if (is_point_comment(line, 1) || lower_case(line).starts_with("header:")) continue;
    const char separator = separator_in(line);
    for (const std::string_view field : split_row(line, separator == '\t' ? ' ' : separator)) {
      if (field.empty()) continue;
      // NumPy saves whole numbers with an exponent. Without one, 1.000 could be a thousand.
      const double id = field.find_first_of("eE") == std::string_view::npos
                            ? static_cast<double>(lines.place().integer(field))
                            : lines.place().real(field);
      if (id < 1 || id > static_cast<double>(point_count) || id != std::floor(id)) {
        lines.place().fail(
            fmt::format("there is no point {}: they count from 1 to {}", id, point_count));
      }
      points.push_back(static_cast<int>(id - 1));
    }
  }
  if (points.empty()) lines.place().fail("the file lists no points");
  return points;
}

}  // namespace shardwave

/// Saving and restoring in one description: a class declares its fields once, in `serialize`.
///
/// Fields and their columns are found by name, so their order is free. A part whose fields change
/// their meaning raises its version, and keeps reading the earlier versions.
#pragma once

#include <cstring>
#include <functional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include "model/state.hpp"
#include "parallel/columns.hpp"
#include "parallel/ranks.hpp"

namespace shardwave {

/// A struct that holds nothing but doubles.
template <class T>
concept Record = Sendable<T> && sizeof(T) % sizeof(double) == 0 && !std::is_integral_v<T>;

/// Every call is collective. Reading throws InputError for a state that does not fit the case.
class Archive {
 public:
  explicit Archive(StateWriter& writer) : writer_(&writer) {}
  Archive(StateReader& reader, bool same_division)
      : reader_(&reader), same_division_(same_division) {}

  bool reading() const { return reader_ != nullptr; }

  /// Whether every rank reads back the nodes that it had.
  bool same_division() const { return same_division_; }

  /// The archive of a part, whose fields lie in `folder` and are now at `version`. It refuses a
  /// part that was saved at a later one.
  Archive part(const std::string& folder, int version) const;

  /// The version that this part was saved at, or is being saved at.
  int version() const { return version_; }

  /// Refuses the state unless `fits`.
  void require(bool fits, const std::string& name) const;

  /// Saves or restores a number that is the same on every rank.
  template <class T>
  void value(const std::string& name, T& item) const {
    std::vector<double> flat{static_cast<double>(item)};
    numbers(name, flat);
    require(flat.size() == 1, name);
    if (reading()) item = static_cast<T>(flat[0]);
  }

  /// Saves or restores a number of which only the sum over the ranks matters. On the same number of
  /// ranks, each gets its own term back.
  template <class T>
  void sum(const std::string& name, T& item) const {
    const double own = term_of_sum(name, static_cast<double>(item));
    if (reading()) item = static_cast<T>(own);
  }

  /// Saves or restores a list of numbers, of any length, that is the same on every rank.
  template <class T>
  void list(const std::string& name, std::vector<T>& items) const {
    std::vector<double> flat(items.begin(), items.end());
    numbers(name, flat);
    if (reading()) items.assign(flat.begin(), flat.end());
  }

  /// Saves or restores a list of records that is the same on every rank.
  template <Record Row>
  void list(const std::string& name, const Columns& columns, std::vector<Row>& items) const {
    const int width = checked_width<Row>(columns);
    std::vector<double> flat(items.size() * width);
    if (!flat.empty()) std::memcpy(flat.data(), items.data(), flat.size() * sizeof(double));
    const Selection selection = select(name, columns);
    numbers(name + "/rows", flat);
    if (!reading()) return;
    require(flat.size() % selection.saved_width == 0, name);
    items = to_records<Row>(selection.apply(std::move(flat)));
  }

  void lines(const std::string& name, std::vector<std::string>& texts) const;

  /// Writes a table in batches of bounded size. `produce(add)` calls add(row) with the numbers of
  /// each of this rank's rows, and must not communicate.
  template <class Produce>
  void put_numbers(const std::string& name, const Columns& columns, const Produce& produce) const {
    const int width = select(name, columns).saved_width;
    std::vector<double> batch;
    int batches = 0;
    produce([&](const void* row) {
      batch.resize(batch.size() + width);
      std::memcpy(batch.data() + batch.size() - width, row, width * sizeof(double));
      if (batch.size() >= batch_size) flush(name, width, batch, batches, true);
    });
    while (flush(name, width, batch, batches, false)) {
    }
    value(name + "/batches", batches);
  }

  /// Calls use(numbers) with these columns of this rank's even share of each batch.
  void take_numbers(const std::string& name, const Columns& columns,
                    const std::function<void(const std::vector<double>&)>& use) const;

  /// `put` and `take` are `put_numbers` and `take_numbers` for rows that are records.
  template <Record Row, class Produce>
  void put(const std::string& name, const Columns& columns, const Produce& produce) const {
    checked_width<Row>(columns);
    put_numbers(name, columns,
                [&](const auto& add) { produce([&](const Row& row) { add(&row); }); });
  }

  template <Record Row, class Use>
  void take(const std::string& name, const Columns& columns, const Use& use) const {
    checked_width<Row>(columns);
    take_numbers(name, columns,
                 [&](const std::vector<double>& flat) { use(to_records<Row>(flat)); });
  }

 private:
  /// The size of a batch on each rank, in numbers. It comes to 1 MiB.
  static constexpr std::size_t batch_size = std::size_t{1} << 17;

  /// Picks the wanted columns out of saved rows.
  struct Selection {
    std::vector<double> apply(std::vector<double> rows) const;

    int saved_width;
    /// The index of each wanted number in a saved row. It is empty if the rows are already as
    /// wanted.
    std::vector<int> places;
  };

  template <class Row>
  static int checked_width(const Columns& columns) {
    if (row_width(columns) * sizeof(double) == sizeof(Row)) return row_width(columns);
    throw std::logic_error("the columns " + format_columns(columns) + " do not fill their row");
  }

  template <class Row>
  static std::vector<Row> to_records(const std::vector<double>& flat) {
    const std::size_t bytes = flat.size() * sizeof(double);
    std::vector<Row> rows(bytes / sizeof(Row));
    if (bytes > 0) std::memcpy(static_cast<void*>(rows.data()), flat.data(), bytes);
    return rows;
  }

  /// Saves the names of a table's columns, or finds them among the saved ones.
  Selection select(const std::string& name, const Columns& columns) const;
  std::string batch_name(const std::string& name, int batch) const;
  void numbers(const std::string& name, std::vector<double>& flat) const;
  double term_of_sum(const std::string& name, double own) const;
  /// Writes a batch, and returns whether `more` is true on any rank.
  bool flush(const std::string& name, int width, std::vector<double>& batch, int& batches,
             bool more) const;

  StateWriter* writer_ = nullptr;
  StateReader* reader_ = nullptr;
  bool same_division_ = false;
  std::string folder_;
  int version_ = 1;
};

}  // namespace shardwave

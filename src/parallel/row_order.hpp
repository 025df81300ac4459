/// Numbers the rows of a table whose items lie on any rank, independently of the partition.
#pragma once

#include <functional>

#include "parallel/archive.hpp"

namespace shardwave {

/// Each item has a key, which no other has, and some rows. Rows are numbered in the order of the
/// keys. All members but `first_row` are collective.
class RowOrder {
 public:
  struct Item {
    std::int64_t key;
    std::int64_t rows = 1;
  };

  /// `items` are this rank's, sorted by key.
  explicit RowOrder(std::vector<Item> items);

  std::int64_t first_row(int item) const { return first_rows_[item]; }

  /// `field(item, row, column)` is a reference to a number; `row` counts from the item's first.
  using Field = std::function<double&(int item, int row, int column)>;
  /// Saves or restores the table. `columns` leaves out the column of the row's number.
  void serialize(const Archive& archive, const std::string& name, Columns columns,
                 const Field& field) const;

 private:
  /// A directory entry: the rank and first row of an item, kept by the rank that has its key.
  struct Entry {
    Item item;
    int rank;
    std::int64_t first_row;
  };

  /// Sends rows of `width` numbers, the first of which is their number, to their items' ranks.
  std::vector<double> to_owners(const std::vector<double>& rows, int width) const;

  std::vector<Item> items_;
  std::vector<std::int64_t> first_rows_;
  std::vector<Entry> directory_;
  /// For each rank, the end of the rows that its directory covers.
  std::vector<std::int64_t> directory_ends_;
};

}  // namespace shardwave

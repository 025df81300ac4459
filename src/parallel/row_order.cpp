#include "parallel/row_order.hpp"

#include <algorithm>

namespace shardwave {

RowOrder::RowOrder(std::vector<Item> items) : items_(std::move(items)) {
  const auto keys = static_cast<std::int64_t>(
      max_over_ranks(items_.empty() ? 1 : static_cast<double>(items_.back().key + 1)));
  for (const Item& item : items_) directory_.push_back({item, rank_index(), 0});
  directory_ = route(directory_, [&](const Entry& own) { return even_owner(keys, own.item.key); });
  std::ranges::sort(directory_, {}, [](const Entry& own) { return own.item.key; });
  std::int64_t rows = 0;
  for (Entry& own : directory_) own.first_row = std::exchange(rows, rows + own.item.rows);
  const Share share = share_of(rows);
  for (Entry& own : directory_) own.first_row += share.begin;
  directory_ends_ = gather_from_ranks(share.end);
  // The entries come back in the order of the ranks, which is that of the keys.
  for (const Entry& own : route(directory_, [](const Entry& one) { return one.rank; }))
    first_rows_.push_back(own.first_row);
}

std::vector<double> RowOrder::to_owners(const std::vector<double>& rows, int width) const {
  const auto send = [&](const std::vector<double>& own, const auto& rank_of) {
    std::vector<std::vector<double>> outgoing(rank_count());
    for (auto row = own.begin(); row != own.end(); row += width) {
      std::vector<double>& list = outgoing[rank_of(static_cast<std::int64_t>(*row))];
      list.insert(list.end(), row, row + width);
    }
    return exchange_items(outgoing);
  };
  const std::vector<double> looked_up = send(rows, [&](std::int64_t row) {
    return std::ranges::upper_bound(directory_ends_, row) - directory_ends_.begin();
  });
  return send(looked_up, [&](std::int64_t row) {
    return (std::ranges::upper_bound(directory_, row, {}, &Entry::first_row) - 1)->rank;
  });
}

void RowOrder::serialize(const Archive& archive, const std::string& name, Columns columns,
                         const Field& field) const {
  const int width = row_width(columns);
  columns.insert(columns.begin(), {"index"});
  if (!archive.reading()) {
    return archive.put_numbers(name, columns, [&](const auto& add) {
      std::vector<double> numbers(1 + width);
      for (int item = 0; item < std::ssize(items_); ++item) {
        for (int row = 0; row < items_[item].rows; ++row) {
          numbers[0] = static_cast<double>(first_rows_[item] + row);
          for (int k = 0; k < width; ++k) numbers[1 + k] = field(item, row, k);
          add(numbers.data());
        }
      }
    });
  }
  std::int64_t missing = 0;
  for (const Item& item : items_) missing += item.rows;
  archive.take_numbers(name, columns, [&](const std::vector<double>& share) {
    for (std::size_t at = 0; at < share.size(); at += 1 + width) {
      if (!(share[at] >= 0 && share[at] < static_cast<double>(directory_ends_.back())))
        archive.require(false, name);
    }
    const std::vector<double> own = to_owners(share, 1 + width);
    for (std::size_t at = 0; at < own.size(); at += 1 + width, --missing) {
      const auto row = static_cast<std::int64_t>(own[at]);
      const auto first = std::ranges::upper_bound(first_rows_, row) - 1;
      const auto item = static_cast<int>(first - first_rows_.begin());
      for (int k = 0; k < width; ++k)
        field(item, static_cast<int>(row - *first), k) = own[at + 1 + k];
    }
  });
  archive.require(missing == 0, name);
}

}  // namespace shardwave

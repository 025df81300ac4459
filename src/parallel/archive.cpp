#include "parallel/archive.hpp"

#include "model/errors.hpp"

namespace shardwave {

Archive Archive::part(const std::string& folder, int version) const {
  Archive inner = *this;
  inner.folder_ += folder + "/";
  inner.version_ = version;
  inner.value("fields_version", inner.version_);
  if (inner.version_ <= version) return inner;
  throw InputError("", "the checkpoint's '" + folder_ + folder + "' is at version " +
                           std::to_string(inner.version_) + ", and this Shardwave reads up to " +
                           std::to_string(version) + ": resume it with the version that wrote it");
}

void Archive::require(bool fits, const std::string& name) const {
  if (fits) return;
  throw InputError("", "the checkpoint's '" + folder_ + name + "' does not fit this case");
}

void Archive::lines(const std::string& name, std::vector<std::string>& texts) const {
  std::vector<unsigned char> bytes;
  for (const std::string& text : texts) {
    bytes.insert(bytes.end(), text.begin(), text.end());
    bytes.push_back(0);
  }
  list(name, bytes);
  texts.assign(1, {});
  for (const unsigned char byte : bytes) {
    if (byte == 0) {
      texts.emplace_back();
    } else {
      texts.back() += static_cast<char>(byte);
    }
  }
  texts.pop_back();
}

std::string Archive::batch_name(const std::string& name, int batch) const {
  return folder_ + name + "/" + std::to_string(batch);
}

void Archive::numbers(const std::string& name, std::vector<double>& flat) const {
  if (reading()) {
    flat = reader_->values(folder_ + name);
  } else {
    writer_->put_values(folder_ + name, flat);
  }
}

double Archive::term_of_sum(const std::string& name, double own) const {
  std::vector<double> terms = gather_from_ranks(own);
  numbers(name, terms);
  double sum = 0;
  for (std::size_t k = rank_index(); k < terms.size(); k += rank_count()) sum += terms[k];
  return sum;
}

std::vector<double> Archive::Selection::apply(std::vector<double> rows) const {
  if (places.empty()) return rows;
  std::vector<double> picked;
  picked.reserve(rows.size() / saved_width * places.size());
  for (std::size_t row = 0; row < rows.size(); row += saved_width) {
    for (const int place : places) picked.push_back(rows[row + place]);
  }
  return picked;
}

Archive::Selection Archive::select(const std::string& name, const Columns& columns) const {
  const std::string wanted = format_columns(columns);
  const std::string path = folder_ + name + "/columns";
  if (!reading()) writer_->put_text(path, wanted);
  const std::string saved = reading() ? reader_->text(path) : wanted;
  // A migration leaves the columns unnamed where only the part itself can identify them.
  if (saved == wanted || saved.empty()) return {row_width(columns), {}};
  const std::optional<std::vector<int>> places = find_columns(columns, parse_columns(saved));
  require(places.has_value(), name);
  return {row_width(parse_columns(saved)), places.value_or(std::vector<int>{})};
}

void Archive::take_numbers(const std::string& name, const Columns& columns,
                           const std::function<void(const std::vector<double>&)>& use) const {
  const Selection selection = select(name, columns);
  int batches = 0;
  value(name + "/batches", batches);
  for (int batch = 0; batch < batches; ++batch) {
    use(selection.apply(reader_->rows(batch_name(name, batch), selection.saved_width)));
  }
}

bool Archive::flush(const std::string& name, int width, std::vector<double>& batch, int& batches,
                    bool more) const {
  if (on_any_rank(!batch.empty())) writer_->put_rows(batch_name(name, batches++), width, batch);
  batch.clear();
  return on_any_rank(more);
}

}  // namespace shardwave

#include "checkpoint/writer.hpp"

#include <array>
#include <stdexcept>

#include "checkpoint/header.hpp"
#include "results/checksum.hpp"
#include "results/files.hpp"
#include "results/folder.hpp"

namespace shardwave {

CheckpointWriter::CheckpointWriter(const std::filesystem::path& folder)
    : folder_(folder), file_(folder / result_file::checkpoint) {
  if (rank_index() != 0) return;
  layout_ = std::make_unique<Hdf5Layout>(checkpoint_header_bytes, checkpoint_format);
}

void CheckpointWriter::write_piece(std::uint64_t offset, std::string_view bytes) {
  // Data goes in chunks of this size, so that the disk writes one while the next is summed and
  // copied.
  constexpr std::size_t chunk_bytes = 4 << 20;
  std::uint32_t checksum = 0;
  for (std::size_t done = 0; done < bytes.size(); done += chunk_bytes) {
    const std::string_view stretch = bytes.substr(done, chunk_bytes);
    checksum = checksum_of(stretch, checksum);
    file_.write_at(offset + done, stretch);
    if (stretch.size() >= chunk_bytes / 4) file_.start_sync();
  }
  if (!bytes.empty())
    written_.push_back({static_cast<std::int64_t>(offset + bytes.size()), checksum});
}

void CheckpointWriter::put_values(const std::string& name, std::span<const double> values) {
  if (!layout_) return;
  write_piece(layout_->add_doubles(name, std::array<std::int64_t, 1>{std::ssize(values)}),
              bytes_in(values));
}

void CheckpointWriter::put_text(const std::string& name, std::string_view text) {
  if (layout_) write_piece(layout_->add_text(name, text.size()), text);
}

void CheckpointWriter::put_rows(const std::string& name, int width, std::span<const double> rows) {
  if (width > 0 ? rows.size() % width != 0 : !rows.empty()) {
    throw std::logic_error("the table " + name + " ends within a row");
  }
  const Share share = share_of(width > 0 ? std::ssize(rows) / width : 0);
  const std::array<std::int64_t, 2> shape{share.total, width};
  const std::uint64_t start = from_first_rank(layout_ ? layout_->add_doubles(name, shape) : 0);
  write_piece(start + share.begin * width * sizeof(double), bytes_in(rows));
}

void CheckpointWriter::commit() {
  std::int64_t file_bytes = 0;
  if (layout_) {
    for (const FilePiece& piece : layout_->finish()) {
      write_piece(piece.offset, piece.bytes);
      file_bytes = static_cast<std::int64_t>(piece.offset + piece.bytes.size());
    }
  }
  file_bytes = from_first_rank(file_bytes);
  std::uint32_t term = 0;
  for (const Written& piece : written_)
    term ^= checksum_term(piece.checksum, file_bytes - piece.end);
  const std::uint32_t checksum = checksum_over_ranks(term);
  if (layout_) file_.write_at(0, checkpoint_header(file_bytes, checksum));
  file_.sync();
  file_.close();
  if (!layout_) return;

  const std::filesystem::path newest = folder_ / result_file::checkpoint;
  if (std::error_code absent; is_regular_file(newest, absent)) {
    rename_file(newest, folder_ / result_file::previous_checkpoint);
  }
  file_.take_name();
  sync_to_disk(folder_);
}

}  // namespace shardwave

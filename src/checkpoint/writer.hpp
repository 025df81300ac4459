/// Writes a checkpoint, each rank its own rows. docs/long-runs.md has the format.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string_view>
#include <vector>

#include "checkpoint/layout.hpp"
#include "model/state.hpp"
#include "results/shared_file.hpp"

namespace shardwave {

/// All ranks make the same calls. Failures are OutputErrors. Until `commit`, the checkpoints in the
/// folder stay as they are.
class CheckpointWriter final : public StateWriter {
 public:
  explicit CheckpointWriter(const std::filesystem::path& folder);

  /// `put_values` and `put_text` store the values of the first rank only.
  void put_values(const std::string& name, std::span<const double> values) override;
  void put_rows(const std::string& name, int width, std::span<const double> rows) override;
  void put_text(const std::string& name, std::string_view text) override;

  /// Syncs the file to disk and renames it to checkpoint.h5. The former checkpoint.h5 becomes the
  /// previous checkpoint.
  void commit();

 private:
  void write_piece(std::uint64_t offset, std::string_view bytes);

  struct Written {
    std::int64_t end;
    std::uint32_t checksum;
  };

  std::filesystem::path folder_;
  SharedFile file_;
  /// Only the first rank has a layout; on the others it is null.
  std::unique_ptr<Hdf5Layout> layout_;
  std::vector<Written> written_;
};

}  // namespace shardwave

/// Reads a checkpoint, each rank its own rows.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>

#include "model/state.hpp"

namespace shardwave {

/// Reads a file that `find_checkpoint_damage` has found intact. It does not communicate with other
/// ranks.
class CheckpointReader final : public StateReader {
 public:
  explicit CheckpointReader(const std::filesystem::path& path);
  ~CheckpointReader() override;

  std::vector<double> values(const std::string& name) override;
  std::vector<double> rows(const std::string& name, int width) override;
  std::string text(const std::string& name) override;

  /// Returns the format version of the file.
  int format() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace shardwave

#include "render/frame_arrays.hpp"

#include <fmt/core.h>

#include <exception>
#include <utility>
#include <vector>

#include "exec/loops.hpp"
#include "model/errors.hpp"
#include "results/folder.hpp"

namespace shardwave {

bool FrameArrays::has(std::string_view name) const {
  try {
    return !file_.array<char>(name).empty();
  } catch (const OutputError&) {
    return false;
  }
}

void FrameArrays::require_count(std::size_t found) const {
  if (found == count && count > 0) return;
  throw OutputError(
      fmt::format("cannot read {}: its arrays do not fit this run's frames", path_.string()));
}

GasArrays::GasArrays(const std::filesystem::path& folder, int frame,
                     std::optional<std::size_t> expected)
    : FrameArrays(folder / result_file::gas_frame(frame)),
      coordinates{file_.array<double>("x"), file_.array<double>("y"), file_.array<double>("z")} {
  count = coordinates[0].size() * coordinates[1].size() * coordinates[2].size();
  require_count(expected.value_or(count));
}

SolidArrays::SolidArrays(const std::filesystem::path& folder, int frame,
                         std::optional<std::size_t> expected)
    : FrameArrays(folder / result_file::solid_frame(frame)),
      position(file_.array<Point>("position")) {
  count = position.size();
  require_count(expected.value_or(count));
  body = checked<std::int32_t>("body");
  if (!has("thickness")) return;
  thickness = numbers("thickness");
  const auto corners = file_.array<std::int32_t>("connectivity");
  std::int32_t start = 0;
  for (const std::int32_t end : file_.array<std::int32_t>("offsets")) {
    if (end <= start + 1 || end > std::ssize(corners)) break;
    for (std::int32_t& node : elements.emplace_back()) {
      node = corners[std::min(start++, end - 1)];
      if (node < 0 || std::cmp_greater_equal(node, count)) require_count(0);
    }
    start = end;
  }
}

void for_each_frame(int frames, const std::function<void(int)>& work) {
  std::vector<std::exception_ptr> failures(frames);
  parallel_for_uneven(frames, [&](std::int64_t frame) {
    try {
      work(static_cast<int>(frame));
    } catch (...) {
      failures[frame] = std::current_exception();
    }
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace shardwave

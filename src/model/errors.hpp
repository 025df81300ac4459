/// The three ways a run can fail, one for each exit status.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include "math/tensor.hpp"

namespace shardwave {

/// The case is wrong (exit 2). Whoever read the case turns the key into a file and a line.
class InputError : public std::runtime_error {
 public:
  /// `key` is a dotted path such as "body.0.spacing"; empty if `cause` already names the place.
  InputError(std::string key, const std::string& cause)
      : std::runtime_error(cause), key_(std::move(key)) {}
  const std::string& key() const { return key_; }

 private:
  std::string key_;
};

/// The simulation cannot go on (exit 3). The message says where; the time loop knows when.
class SimulationError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A file could not be written (exit 4).
class OutputError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Formats a position for messages, as in "(0.1, 0.25) m".
std::string describe_position(const Point& point, int dimension);

}  // namespace shardwave

/// How much memory the system lets this process have.
#pragma once

#include <filesystem>

namespace shardwave {

/// The least of the process's own limit and its shares of the machine's and the control group's
/// memory, in bytes.
double available_memory(int processes_on_machine = 1);

/// The lowest limit of this process's control groups and of all above them, as a batch scheduler or
/// a container sets it; infinite if there is none. `root` holds proc/ and sys/.
double control_group_memory(const std::filesystem::path& root = "/");

}  // namespace shardwave

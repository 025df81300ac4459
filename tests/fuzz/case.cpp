/// Any bytes are refused as a case, or give one whose resolved form reads back as itself.

#include "case/case_file.hpp"
#include "fuzz_target.hpp"

namespace shardwave {
namespace {

bool names_another_folder(const DocumentNode& node, bool in_mesh) {
  if (in_mesh && node.text.find_first_of("/\\") != std::string::npos) return true;
  return std::ranges::any_of(node.children, [&](const DocumentNode& child) {
    return names_another_folder(child, in_mesh || child.key == "mesh");
  });
}

void read_as_case(std::string_view bytes) {
  static const FuzzFolder folder;
  const std::filesystem::path path = folder.write("input.toml", bytes);
  std::string resolved;
  try {
    const std::string text = decode_text(bytes, path);
    if (names_another_folder(parse_toml(text, path), false)) return;
    resolved = CaseFile::read(path).resolved();
  } catch (const InputError& error) {
    return folder.check(error);
  }
  expect(CaseFile(resolved, path).resolved() == resolved, "the resolved case resolves to itself");
}

}  // namespace
}  // namespace shardwave

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  shardwave::read_as_case({reinterpret_cast<const char*>(data), size});
  return 0;
}

/// A case file, read and checked.
#pragma once

#include <filesystem>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "case/document.hpp"
#include "model/case.hpp"
#include "model/errors.hpp"

namespace shardwave {

/// Hold this mutex to read a case while other threads may do so, because UDUNITS has one parser for
/// the whole process.
std::mutex& case_reading_mutex();

/// `overrides` are KEY=VALUE, applied in order. Bad input throws an InputError whose message is
/// "file:line: key: cause".
class CaseFile {
 public:
  static CaseFile read(const std::filesystem::path& path,
                       const std::vector<std::string>& overrides = {});

  /// `toml` is UTF-8, and `file_name` is for messages and for finding mesh files.
  CaseFile(std::string_view toml, const std::string& file_name,
           const std::vector<std::string>& overrides = {});

  /// Returns this case with the keys that it leaves out taken from an `earlier` resolved case.
  /// Returns nothing if the result is not a valid case.
  std::optional<CaseFile> continuing(const std::string& earlier) const;

  /// Returns this case with further overrides.
  CaseFile with(const std::vector<std::string>& overrides) const;

  const Case& spec() const { return spec_; }

  /// Returns the case as TOML, in SI and with the defaults filled in. It reads back as the same
  /// Case, bit for bit.
  const std::string& resolved() const { return resolved_; }

  /// Returns the error with the file and line of its key, or of the key's nearest parent.
  InputError locate(const InputError& error) const;

 private:
  void read_document();

  std::string file_name_;
  /// `given_` is the case as the user wrote it. `document_` also has what the material library and
  /// gas.resolution add.
  DocumentNode given_;
  DocumentNode document_;
  Case spec_;
  std::string resolved_;
};

}  // namespace shardwave

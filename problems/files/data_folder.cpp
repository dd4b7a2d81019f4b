#include "files/data_folder.hpp"

#include <filesystem>

#include <fmt/format.h>

#include <ocbench/error.hpp>

#include "catalogue/catalogue.hpp"
#include "files/limits.hpp"
#include "text/files.hpp"
#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_on_leaving(const std::string& path, std::string_view how) {
  throw InputError(fmt::format("'{}' leaves the problem file's folder {}; put the file in that "
                               "folder or below it",
                               excerpt(path, 200), how));
}

bool goes_up(const fs::path& relative) { return relative.empty() || *relative.begin() == ".."; }

std::string nearest_file(const fs::path& folder, const std::string& name) {
  constexpr std::size_t most_compared = 1000;
  std::vector<std::string> names;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error);
       entry != fs::directory_iterator() && names.size() < most_compared; entry.increment(error)) {
    if (entry->path().extension() != ".toml") {
      names.push_back(decode_text(entry->path().filename().string()));
    }
  }
  return did_you_mean(name, names);
}

} // namespace

DataFolder DataFolder::beside(const std::string& problem_path) {
  DataFolder folder;
  folder.folder_ = fs::path(problem_path).parent_path();
  return folder;
}

DataFolder DataFolder::of_collection(const std::string& collection) {
  DataFolder folder;
  folder.folder_ = collection;
  folder.in_catalogue_ = true;
  return folder;
}

DataFile DataFolder::read(const std::string& path) {
  if (path.empty() || path.find('\0') != std::string::npos) {
    throw InputError("must be the path of a file");
  }
  if (fs::path(path).is_absolute()) {
    fail_on_leaving(path, "by starting from the root");
  }
  if (goes_up(fs::path(path).lexically_normal())) {
    fail_on_leaving(path, "by '..'");
  }
  DataFile file = in_catalogue_ ? DataFile{path, std::string(catalogue_data(folder_, path))}
                                : read_from_disk(path);
  bytes_read_ += file.text.size();
  if (bytes_read_ > most_data_bytes) {
    throw InputError(fmt::format("the data files, counted once for each use, are larger than the "
                                 "limit of {} MiB",
                                 most_data_bytes >> 20));
  }
  return file;
}

DataFile DataFolder::read_from_disk(const std::string& path) const {
  const std::string shown = excerpt(decode_text((fs::path(folder_) / path).string()), 300);
  std::error_code error;
  const fs::path folder = fs::canonical(folder_.empty() ? "." : folder_, error);
  // The part that exists is resolved first, so the answer does not tell what lies outside.
  const fs::path target = error ? fs::path() : fs::weakly_canonical(folder / path, error);
  if (error) {
    throw InputError(fmt::format("{}: cannot read the file: {}", shown, error.message()));
  }
  if (goes_up(target.lexically_relative(folder)) || fs::is_symlink(target, error)) {
    fail_on_leaving(path, "through a link");
  }
  if (!fs::exists(target, error)) {
    throw InputError(fmt::format("there is no file '{}' (a path counts from the problem file's "
                                 "folder){}",
                                 shown,
                                 nearest_file(target.parent_path(), target.filename().string())));
  }
  // After a part that does not exist, ".." is taken by its spelling, and links are not followed.
  if (fs::canonical(target, error) != target) {
    fail_on_leaving(path, "through a link");
  }
  if (!fs::is_regular_file(target, error)) {
    throw InputError(fmt::format("'{}' is not an ordinary file", shown));
  }
  return {shown, read_text_file(target, "data file", most_data_bytes)};
}

} // namespace ocbench

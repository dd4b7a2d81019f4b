#pragma once

#include <string_view>
#include <vector>

namespace ocbench {

/// A file that the build put into the program (cmake/Embed.cmake).
struct EmbeddedFile {
  std::string_view path; ///< from the folder that was embedded
  std::string_view text;
};

using EmbeddedFiles = std::vector<EmbeddedFile>;

} // namespace ocbench

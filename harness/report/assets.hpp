#pragma once

#include <string_view>

#include "text/embedded.hpp"

namespace ocbench {

const EmbeddedFiles& report_assets();

/// The text of a style sheet or a script in this folder, which the build embeds.
inline std::string_view report_asset(std::string_view path) {
  for (const EmbeddedFile& file : report_assets()) {
    if (file.path == path) {
      return file.text;
    }
  }
  return {};
}

} // namespace ocbench

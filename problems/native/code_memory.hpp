#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace ocbench::native {

/// Pages for machine code, which are never writable and executable at once. Mapping and unmapping
/// them would take a tenth of a small solve, so those of the usual size are kept for the next code.
class CodeMemory {
public:
  CodeMemory() = default;
  CodeMemory(const CodeMemory&) = delete;
  CodeMemory& operator=(const CodeMemory&) = delete;
  ~CodeMemory();

  /// Returns an executable copy of the code, or null if the system refuses. To be called once.
  void* load(std::span<const std::uint8_t> code);

private:
  void* pages_ = nullptr;
  std::size_t size_ = 0;
};

} // namespace ocbench::native

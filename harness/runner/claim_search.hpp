#pragma once

#include <string>
#include <string_view>

namespace ocbench {

/// What a program's output says about its own result.
struct FoundClaim {
  /// The last JSON object with a `status`, or else the last with another key of a claim.
  std::string object;
  bool has_status = false;
  /// Text after any object with a status that looks like a claim, but is not JSON.
  std::string unreadable;
};

/// Finds the claim in a program's output, which arrives in blocks and may be of any length. The
/// object may span lines, start or end within a line, and be in any encoding that we read.
class ClaimSearch {
public:
  void add(std::string_view bytes);
  /// Call it once, at the end of the output.
  FoundClaim finish();

private:
  void search(bool at_end);

  std::string pending_; ///< output that has not been searched yet
  std::size_t search_at_size_ = 0;
  std::string broken_last_line_; ///< an object that is not JSON, with nothing after its line
  FoundClaim found_;
};

} // namespace ocbench

#pragma once

namespace ocbench {

/// Kills and reaps this process's children until it has none. In a subreaper, which adopts its
/// children's orphans, that is every descendant.
void kill_descendants();

} // namespace ocbench

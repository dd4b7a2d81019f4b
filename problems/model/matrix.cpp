#include <ocbench/matrix.hpp>

#include <cstdint>

#include <sys/mman.h>

namespace ocbench {
namespace {

/// Touching fresh memory page by page can take half of a solve on a fine mesh. This is only advice,
/// so a refusal changes nothing.
void ask_for_huge_pages([[maybe_unused]] double* start, [[maybe_unused]] std::size_t count) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{1} << 21;
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(start) % huge_page / sizeof(double);
  const std::size_t pages = count > skipped ? (count - skipped) * sizeof(double) / huge_page : 0;
  if (pages > 0) {
    madvise(start + skipped, pages * huge_page, MADV_HUGEPAGE);
  }
#endif
}

} // namespace

Matrix::Matrix(int rows, int columns, double value) : rows_(rows), columns_(columns) {
  entries_.reserve(offset(rows));
  ask_for_huge_pages(entries_.data(), entries_.capacity());
  entries_.assign(offset(rows), value);
}

} // namespace ocbench

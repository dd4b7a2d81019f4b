#include "native/code_memory.hpp"

#include <algorithm>
#include <atomic>

#include <sys/mman.h>

namespace ocbench::native {
namespace {

constexpr std::size_t usual_size = std::size_t{64} * 1024;

/// No lock guards these, since another thread might hold it when the process forks.
std::atomic<void*> spare_pages[64];

void* take_spare_pages() {
  for (std::atomic<void*>& spare : spare_pages) {
    if (void* pages = spare.load() != nullptr ? spare.exchange(nullptr) : nullptr) {
      return pages;
    }
  }
  return nullptr;
}

bool keep_spare_pages(void* pages) {
  return std::ranges::any_of(spare_pages, [=](std::atomic<void*>& spare) {
    void* none = nullptr;
    return spare.load() == nullptr && spare.compare_exchange_strong(none, pages);
  });
}

} // namespace

void* CodeMemory::load(std::span<const std::uint8_t> code) {
  size_ = std::max(code.size(), usual_size);
  pages_ = size_ == usual_size ? take_spare_pages() : nullptr;
  if (pages_ != nullptr && mprotect(pages_, size_, PROT_READ | PROT_WRITE) != 0) {
    munmap(pages_, size_);
    pages_ = nullptr;
  }
  if (pages_ == nullptr) {
    void* mapped = mmap(nullptr, size_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (mapped == MAP_FAILED) {
      return nullptr;
    }
    pages_ = mapped;
  }
  std::ranges::copy(code, static_cast<std::uint8_t*>(pages_));
  return mprotect(pages_, size_, PROT_READ | PROT_EXEC) == 0 ? pages_ : nullptr;
}

CodeMemory::~CodeMemory() {
  if (pages_ != nullptr && (size_ != usual_size || !keep_spare_pages(pages_))) {
    munmap(pages_, size_);
  }
}

} // namespace ocbench::native

#include "text/descriptor.hpp"

#include <array>
#include <cerrno>

#include <unistd.h>

namespace ocbench {

void Descriptor::close() {
  if (number_ >= 0) {
    ::close(std::exchange(number_, -1));
  }
}

bool Descriptor::write(std::string_view bytes) const {
  do {
    const ssize_t written = ::write(number_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) {
      return false;
    }
    bytes.remove_prefix(written < 0 ? 0 : written);
  } while (!bytes.empty());
  return true;
}

std::string Descriptor::read_all() const {
  std::string bytes;
  std::array<char, 65536> block;
  while (true) {
    const ssize_t count =
        pread(number_, block.data(), block.size(), static_cast<off_t>(bytes.size()));
    if (count <= 0) {
      return bytes;
    }
    bytes.append(block.data(), count);
  }
}

} // namespace ocbench

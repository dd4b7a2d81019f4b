#pragma once

#include <string>
#include <string_view>
#include <utility>

namespace ocbench {

/// An open file descriptor, closed with this object.
class Descriptor {
public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() { close(); }

  int number() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }
  void close();

  /// False, with errno set, unless all was written. It writes at least once, even nothing, because
  /// that is how a full device shows itself.
  bool write(std::string_view bytes) const;
  /// A file's contents from its start.
  std::string read_all() const;

private:
  int number_ = -1;
};

} // namespace ocbench

#pragma once

#include <array>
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

  /// False, with errno set, unless all was written.
  bool write(std::string_view bytes) const;
  /// A file's contents from its start.
  std::string read_all() const;

private:
  int number_ = -1;
};

/// The reading end and the writing end, neither of which survives an exec.
std::array<Descriptor, 2> make_pipe();

/// Throws std::system_error with errno's cause.
[[noreturn]] void throw_system_error(const std::string& what);

/// How a process ended, from the status that `waitpid` gave: "exited with status 3".
std::string describe_exit(int wait_status);

/// Seconds on a steady clock that all processes share.
double steady_seconds();

} // namespace ocbench

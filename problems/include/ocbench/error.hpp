#pragma once

#include <stdexcept>

namespace ocbench {

/// A mistake in what the user gave: a file, a name or an option. The message names the place, the
/// cause and, where there is one, the remedy. The program prints it and exits with status 2.
class InputError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace ocbench

#pragma once

#include <string>

namespace ocbench::ipopt {

/// The version of the Ipopt library that the program was built with.
std::string version();

/// The linear solver that Ipopt uses unless an option names another.
std::string linear_solver();

} // namespace ocbench::ipopt

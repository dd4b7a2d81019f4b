#pragma once

#include <string>

#include <ocbench/options.hpp>

namespace ocbench::ipopt {

/// The options in a file such as ipopt.opt: a name and a value on each line, with comments after #.
/// Ipopt could read it too, but would let it override the command line. Throws InputError.
Values read_option_file(const std::string& path);

} // namespace ocbench::ipopt

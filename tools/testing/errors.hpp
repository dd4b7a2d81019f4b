#pragma once

#include <string>
#include <string_view>

#include <gtest/gtest.h>

#include <ocbench/error.hpp>

namespace ocbench::testing {

/// The message of the InputError that an action throws, or "no error".
template <class Action>
std::string input_error(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

/// Whether a message has the parts of `pattern`, which "…" separates, in their order.
inline ::testing::AssertionResult says(const std::string& message, std::string_view pattern) {
  constexpr std::string_view gap = "…";
  std::size_t position = 0;
  for (std::size_t start = 0; start < pattern.size();) {
    const std::string_view part = pattern.substr(start, pattern.find(gap, start) - start);
    position = message.find(part, position);
    if (position == std::string::npos) {
      return ::testing::AssertionFailure()
             << "\"" << part << "\" is not in its place in: " << message;
    }
    position += part.size();
    start += part.size() + gap.size();
  }
  return ::testing::AssertionSuccess();
}

} // namespace ocbench::testing

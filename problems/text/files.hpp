#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace ocbench {

/// UTF-8 with \n line endings, from UTF-8 (with or without a mark), UTF-16 or Windows-1252.
std::string decode_text(std::string_view bytes);

/// A file's decoded text. `what` names its kind in messages ("problem file"). Throws InputError if
/// it cannot be read or has more than `most_bytes`.
std::string read_text_file(const std::string& path, std::string_view what, std::size_t most_bytes);

/// Replaces a file in one step, so that it is never left half written. Throws InputError.
void write_text_file(const std::string& path, std::string_view text);

/// Throws InputError now if `write_text_file` would fail later. Changes nothing at the path.
void check_writable(const std::string& path);

/// Throws InputError unless the disk that would hold the file has this much room.
void check_room(const std::string& path, std::uintmax_t bytes);

} // namespace ocbench

#pragma once

#include <charconv>
#include <string>

/// All that ocbench asks of its system beyond POSIX. Each function uses what Linux has, and has a
/// fallback for other systems, which the CMake option OCBENCH_POSIX_ONLY forces for testing.
namespace ocbench::platform {

/// Whether the fallbacks are in use.
bool is_posix_only();

/// `std::from_chars` for a double, which Apple's standard library lacks.
std::from_chars_result parse_number(const char* first, const char* last, double& value);

/// The processors on which this process may run.
int usable_processors();

/// The processor's make and model, or else its architecture.
std::string processor_name();

/// Waits until what was written to a file is on its disk. False, with errno set, on failure.
bool sync_file(int descriptor);

/// A pipe's reading and writing ends, which no exec keeps. False, with errno set, on failure.
bool open_pipe(int (&ends)[2]);

/// The descriptor of an empty file that has no name and that no exec keeps, or -1 with errno set.
int open_nameless_file();

/// Has the allocator keep up to 64 MB of freed memory, since faulting in fresh pages for each mesh
/// takes a tenth of a small solve. It affects the whole process, so only a program may call it.
void keep_freed_memory();

/// The environment, to pass to another program.
char** environment();

} // namespace ocbench::platform

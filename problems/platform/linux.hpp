#pragma once

// Only the sources of this folder include this.
#if defined(__linux__) && !defined(OCBENCH_POSIX_ONLY)
#define OCBENCH_USES_LINUX 1
#else
#define OCBENCH_USES_LINUX 0
#endif

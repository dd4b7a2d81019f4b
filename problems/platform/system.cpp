#include "platform/system.hpp"

#include <algorithm>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <fstream>

#include <fcntl.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "platform/linux.hpp"

#if OCBENCH_USES_LINUX
#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#endif
#ifdef __APPLE__
#include <crt_externs.h>
#include <sys/sysctl.h>
#include <xlocale.h>
#else
extern char** environ; // NOLINT(readability-redundant-declaration): POSIX has it in no header.
#endif

namespace ocbench::platform {

bool is_posix_only() { return OCBENCH_USES_LINUX == 0; }

std::from_chars_result parse_number(const char* first, const char* last, double& value) {
#if OCBENCH_USES_LINUX && defined(__cpp_lib_to_chars)
  return std::from_chars(first, last, value);
#else
  // strtod would also take leading spaces, a plus sign and hexadecimal numbers.
  const std::string text(first, std::find_if(first, last, [](char letter) {
                           return letter <= ' ' || letter == 'x' || letter == 'X';
                         }));
  if (text.starts_with('+')) {
    return {first, std::errc::invalid_argument};
  }
  // A program that uses this library may have set a locale with decimal commas.
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", locale_t());
  const locale_t before = uselocale(plain);
  char* end = nullptr;
  errno = 0;
  const double number = std::strtod(text.c_str(), &end);
  const bool out_of_range = errno == ERANGE && (number == 0 || std::isinf(number));
  uselocale(before);
  if (end == text.c_str()) {
    return {first, std::errc::invalid_argument};
  }
  value = out_of_range ? value : number;
  return {first + (end - text.c_str()),
          out_of_range ? std::errc::result_out_of_range : std::errc()};
#endif
}

int usable_processors() {
#if OCBENCH_USES_LINUX
  if (cpu_set_t processors; sched_getaffinity(0, sizeof processors, &processors) == 0) {
    return CPU_COUNT(&processors);
  }
#endif
  return static_cast<int>(std::max(1L, sysconf(_SC_NPROCESSORS_ONLN)));
}

std::string processor_name() {
#if OCBENCH_USES_LINUX
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    if (const auto colon = line.find(": ");
        line.starts_with("model name") && colon != std::string::npos) {
      return line.substr(colon + 2);
    }
  }
#elif defined(__APPLE__)
  char brand[256] = {};
  if (std::size_t size = sizeof brand - 1;
      sysctlbyname("machdep.cpu.brand_string", brand, &size, nullptr, 0) == 0) {
    return brand;
  }
#endif
  utsname system{};
  uname(&system);
  return system.machine;
}

bool sync_file(int descriptor) {
#if OCBENCH_USES_LINUX
  return fdatasync(descriptor) == 0;
#else
  return fsync(descriptor) == 0;
#endif
}

bool open_pipe(int (&ends)[2]) {
#if OCBENCH_USES_LINUX
  return pipe2(ends, O_CLOEXEC) == 0;
#else
  return pipe(ends) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
         fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
#endif
}

int open_nameless_file() {
#if OCBENCH_USES_LINUX
  // Some containers forbid this call, and get a temporary file instead.
  if (const int descriptor = memfd_create("ocbench", MFD_CLOEXEC); descriptor >= 0) {
    return descriptor;
  }
#endif
  const char* folder = std::getenv("TMPDIR");
  std::string path =
      std::string(folder != nullptr && *folder != 0 ? folder : "/tmp") + "/ocbench-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor >= 0) {
    unlink(path.c_str());
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
  }
  return descriptor;
}

void keep_freed_memory() {
#if OCBENCH_USES_LINUX && defined(M_TRIM_THRESHOLD)
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
#endif
}

char** environment() {
#ifdef __APPLE__
  return *_NSGetEnviron(); // A shared library cannot name `environ` there.
#else
  return environ;
#endif
}

} // namespace ocbench::platform

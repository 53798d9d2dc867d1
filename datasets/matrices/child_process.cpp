#include "datasets/matrices/child_process.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <algorithm>
#include <cstdio>

#include "base/compute/system.hpp"
#include "base/io/spawn.hpp"

namespace qpcp {
namespace {

/// Follows a child's whole answer. Its exit status is lost where SIGCHLD is ignored.
constexpr std::string_view kAnswered{"\0done", 5};

/// A lower limit of the user's stays.
void lower_limit(int resource, double value) {
  const auto most = static_cast<rlim_t>(std::min(value, 1e18));
  rlimit limit{};
  getrlimit(resource, &limit);
  limit = {std::min(limit.rlim_cur, most), std::min(limit.rlim_max, most)};
  setrlimit(resource, &limit);
}

[[noreturn]] void answer(int output, double bytes, const std::function<std::string()>& work) {
  lower_limit(RLIMIT_CORE, 0);
  lower_limit(RLIMIT_CPU, 10 + bytes / 1e6);
  if (const double used = internal::address_space_used(); used > 0) {
    lower_limit(RLIMIT_AS, used + 3e8 + 5 * bytes);
  }
  std::FILE* stream = fdopen(output, "w");
  close(STDERR_FILENO);
  try {
    const std::string text = work().append(kAnswered);
    std::fwrite(text.data(), 1, text.size(), stream);
    _exit(std::fclose(stream));
  } catch (...) {
    _exit(1);
  }
}

}  // namespace

std::optional<std::string> in_child_process(double bytes,
                                            const std::function<std::string()>& work) {
  internal::Pipe pipe = internal::make_pipe();
  const pid_t child = fork();
  if (child < 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a process");
  }
  if (child == 0) {
    answer(pipe.writing.number(), bytes, work);
  }
  pipe.writing = Descriptor();
  std::string text;
  const bool whole = pipe.reading.read_to_end([&](std::string_view piece) { text += piece; });
  waitpid(child, nullptr, 0);
  return whole && text.ends_with(kAnswered)
             ? std::optional(text.erase(text.size() - kAnswered.size()))
             : std::nullopt;
}

std::shared_ptr<void> shared_memory(std::size_t bytes) {
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) {
    throw std::bad_alloc();
  }
  return {memory, [bytes](void* mapped) { munmap(mapped, bytes); }};
}

}  // namespace qpcp

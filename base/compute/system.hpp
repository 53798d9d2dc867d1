#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

// What POSIX has no way to ask for. The build takes system_linux.cpp or, on any other system and
// with QPCP_PLAIN_POSIX, system_posix.cpp.

namespace qpcp::internal {

/// The bytes that the system would still give this process.
double system_memory();

/// The bytes that count against `ulimit -v`; 0 if the system does not say.
double address_space_used();

/// The most cores that this process's share of CPU time keeps busy.
int core_quota();

/// Hands the allocator's free pages back.
void trim_heap();

enum class PageAdvice { huge, populate, discard };

/// For whole pages. A system may ignore it.
void advise(void* pages, std::size_t bytes, PageAdvice advice);

/// The flag, if any, that makes `mmap` read a whole file at once.
int eager_mapping_flag();

/// Such as "AMD EPYC 7763"; empty if the system does not say.
std::string processor_model();

/// Starts this process's peak memory anew from what is resident now. Returns whether it could.
bool reset_peak_memory();

/// The most bytes that have been resident since then.
double peak_memory();

/// The seconds for which the cores that this process may use have worked, for anyone, since the
/// system started. Time that a virtual machine's host took from them counts as work.
std::optional<double> busy_seconds();

/// Runs `work` with this process, and any program that it starts, held to that many cores.
void confined_to(int cores, const std::function<void()>& work);

}  // namespace qpcp::internal

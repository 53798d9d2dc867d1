#pragma once

#include <string>

namespace qpcp {

/// The bytes that this process can still use: the least of the system's available memory and what
/// is left under the limits of its control groups (containers, Slurm) and of `ulimit -v`.
/// Outside Linux, all the installed memory counts as available.
double available_memory();

/// "needs about 3 GB of memory, but 2 GB is available"; empty if that much is.
std::string lack_of_memory(double bytes);

/// Hands the allocator's free pages back to the system, so that they do not add to the next peak.
void release_free_memory();

/// "340 MB", "2.5 GB".
std::string format_bytes(double bytes);

}  // namespace qpcp

#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

// For calls to a library that a damaged file can crash, hang, or make take all the memory.

namespace qpcp {

/// Runs `work` in a copy of this process, with time and memory enough to go through `bytes` of
/// data. Returns what it returns, or nothing if it throws or dies.
std::optional<std::string> in_child_process(double bytes, const std::function<std::string()>& work);

/// Memory in which this process sees what a later child writes.
std::shared_ptr<void> shared_memory(std::size_t bytes);

}  // namespace qpcp

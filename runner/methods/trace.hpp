#pragma once

#include "runner/methods/method.hpp"

namespace qpcp {

/// Adds the times, solves, doubts and pitch of a separation whose solver had these options.
void add_to_trace(Trace& trace, const PipelineReport& report, const PcpOptions& options);

}  // namespace qpcp

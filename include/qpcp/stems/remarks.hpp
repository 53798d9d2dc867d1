#pragma once

#include <functional>
#include <string>

namespace qpcp {

enum class Remark {
  note,     ///< What was summed, derived, guessed or left out.
  warning,  ///< What may make a score wrong.
};

/// Hears each remark as it is made, so that none is lost if an error follows.
using Remarks = std::function<void(Remark, const std::string&)>;

inline void ignore_remark(Remark /*level*/, const std::string& /*text*/) {}

}  // namespace qpcp

#pragma once

#include <version>

#if defined(__cpp_lib_jthread) && !defined(QPCP_PLAIN_POSIX)
#include <stop_token>

namespace qpcp {
using StopSource = std::stop_source;
using StopToken = std::stop_token;
}  // namespace qpcp

#else
#include <atomic>
#include <memory>

namespace qpcp {

/// Stands in for std::stop_source and its token, which libc++ lacks before version 20.
class StopSource {
 public:
  [[nodiscard]] StopSource get_token() const { return *this; }
  bool request_stop() { return !requested_->exchange(true); }
  [[nodiscard]] bool stop_requested() const { return *requested_; }

 private:
  std::shared_ptr<std::atomic<bool> > requested_ = std::make_shared<std::atomic<bool> >();
};
using StopToken = StopSource;

}  // namespace qpcp
#endif

#include "tests/support.hpp"

#include <cmath>
#include <cstdlib>
#include <fstream>
#include <numbers>
#include <random>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "qpcp/audio/encoder.hpp"
#include "qpcp/io/files.hpp"

namespace qpcp::test {

Scratch::Scratch() {
  std::string pattern = fs::temp_directory_path() / "qpcp-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) {
    throw std::runtime_error("cannot create " + pattern);
  }
  path_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path Scratch::operator/(const std::string& name) const {
  make_folder((path_ / name).parent_path());
  return path_ / name;
}

std::string error_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "";
}

double process_status_bytes(const std::string& key) {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != key) {
  }
  double kilobytes = 0;
  status >> kilobytes;
  return 1024 * kilobytes;
}

bool reset_peak_memory() {
#if !defined(__GLIBC__) || defined(QPCP_PLAIN_POSIX) || defined(__SANITIZE_ADDRESS__)
  return false;
#else
  // Free the tests' small arrays at once, as the allocator does the large ones of a whole song.
  mallopt(M_MMAP_THRESHOLD, 1 << 17);
  return static_cast<bool>(std::ofstream("/proc/self/clear_refs") << '5' << std::flush);
#endif
}

Signal noise(unsigned seed, std::size_t frames, std::size_t channels, int rate) {
  std::mt19937 engine(seed);
  std::uniform_real_distribution<float> uniform(-0.25F, 0.25F);  // Floats survive a WAV file.
  Signal signal{rate, std::vector(channels, Samples(frames))};
  for (Samples& channel : signal.channels) {
    std::generate(channel.begin(), channel.end(), [&] { return uniform(engine); });
  }
  return signal;
}

Signal tone(double hertz, std::size_t frames, int rate) {
  Signal signal{rate, {Samples(frames)}};
  for (std::size_t i = 0; i < frames; ++i) {
    signal.channels[0][i] =
        std::sin(2 * std::numbers::pi * hertz * static_cast<double>(i) / rate) / 2;
  }
  return signal;
}

double distance(const Signal& a, const Signal& b) {
  if (a.rate != b.rate || a.frames() != b.frames() || a.channels.size() != b.channels.size()) {
    return HUGE_VAL;
  }
  const Signal difference = mix(a, b, -1);
  return std::isnan(energy(difference)) ? HUGE_VAL : peak(difference);
}

void save(const fs::path& file, const Signal& signal) {
  write_atomically(file, encode_wav(signal));
}

}  // namespace qpcp::test

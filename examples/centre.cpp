#include "runner/methods/method.hpp"

namespace qpcp {
namespace {

Renderer take_the_centre(const Setup& setup, Job& job) {
  const Signal& mixture = job.recording.mixture;
  Signal voice = with_channels(to_mono(mixture), 2);
  scale(voice, setup.settings["gain"]);
  return finished({voice, mix(mixture, voice, -1)});
}

}  // namespace

std::vector<Method> centre_methods() {
  return {{.name = "centre",
           .description = "Takes what the two channels share for the voice.",
           .version = 1,
           .channels = 2,
           .uses = Uses::nothing,
           .settings = {{"gain", "The voice's share of the centre.", any_number(0, 1), 0.5}},
           .cost = [](const Setup&, const ClipShape&) { return Cost{.memory = 0, .work = 0}; },
           .separate = take_the_centre}};
}

}  // namespace qpcp

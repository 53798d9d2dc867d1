#pragma once

#include "qpcp/audio/signal.hpp"

namespace qpcp::internal {

/// A mono signal without its steady partials.
///
/// Under a long window an instrument's partial is a thin line along time, while a voice's, which
/// never holds its pitch, smears across frequency. A median along each axis measures the two
/// shapes, as in FitzGerald's harmonic/percussive separation, and a Wiener mask keeps the smear.
Signal percussive_part(const Signal& mono);

}  // namespace qpcp::internal

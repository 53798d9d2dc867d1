#pragma once

// This path stays only for released programs.

#include "qpcp/stems/pairing.hpp"

#pragma once

// This path stays only for released programs.

#include "qpcp/datasets/clip.hpp"
#include "qpcp/stems/track.hpp"

#pragma once

#include "qpcp/datasets/clip.hpp"
#include "qpcp/stems/track.hpp"

#pragma once

#include "qpcp/datasets/clip.hpp"
#include "qpcp/stems/track_files.hpp"

#pragma once

#include "qpcp/stems/pairing.hpp"

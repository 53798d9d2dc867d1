#pragma once

#include "qpcp/tables/comparison.hpp"

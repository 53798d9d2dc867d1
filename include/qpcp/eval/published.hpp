#pragma once

#include "qpcp/tables/published.hpp"

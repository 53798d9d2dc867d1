#pragma once

#include "qpcp/tables/csv.hpp"

#pragma once

// This path stays only for released programs.

#include "qpcp/tables/result_tables.hpp"

#pragma once

#include "qpcp/tables/result_tables.hpp"

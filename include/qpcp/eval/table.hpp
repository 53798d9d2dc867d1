#pragma once

#include "qpcp/tables/table.hpp"

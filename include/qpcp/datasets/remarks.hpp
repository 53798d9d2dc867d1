#pragma once

#include "qpcp/stems/remarks.hpp"

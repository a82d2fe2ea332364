// As standard.hpp, for the tests.
#pragma once

#include <gtest/gtest.h>

#include "standard.hpp"

// The inverse of read_binary.
#pragma once

#include <string>

#include "consumer/reader/binary.hpp"

namespace fpcc {

std::string write_binary(const Binary& binary);

}  // namespace fpcc

// The C++ API, and the only C++ header that a host includes. docs/embedding.md lists the names that
// stay compatible. The headers below, and their other names, may change in any release.
#pragma once

#include "consumer/io/files.hpp"
#include "consumer/io/text.hpp"
#include "consumer/reader/policy_text.hpp"
#include "consumer/sandbox/json.hpp"
#include "consumer/sandbox/packet_filter.hpp"
#include "consumer/sandbox/sandbox.hpp"
#include "consumer/trace/keys.hpp"
#include "consumer/trace/replay.hpp"

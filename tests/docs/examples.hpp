// Runs the examples of a page, in order, in a fresh folder. That is also the home folder, and has
// `samples`, `build` and `traffic.pcap`; the library is installed where pkg-config finds it.
// The words after an opening fence say what a block is:
//
//   LANGUAGE FILE   a source, written to FILE. A later command must name it, or its stem.
//   console         `$ command`, then all that it prints. `...` stands for any part of a line or,
//                   alone, for any lines. It must succeed, unless `$ echo $?` comes next.
//   sh              commands that must succeed
//   text grammar    not an example, and nor is `text layout`
//
// A last word `coq` keeps a block for scripts/check-with-coq. A last word `ci` is for what builds
// the checkout itself: CI's scripts must have each of its commands, or name its file.
#pragma once

#include "tests/docs/page.hpp"

namespace fpcc::docs {

// Throws "LINE: cause" at the first block that fails or is of no known kind.
void run_examples(const Page& page, bool has_coq = false);

}  // namespace fpcc::docs

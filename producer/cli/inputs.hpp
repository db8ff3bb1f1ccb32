// Reads what a command line names, and takes a source through its front end and the back end.
#pragma once

#include "consumer/reader/binary.hpp"
#include "producer/c/compile.hpp"
#include "producer/cli/commands.hpp"

namespace fpcc::cli {

// Before the work, which can be long.
void check_output(const ProducerRequest& request);

std::vector<Policy> policies_of(const ProducerRequest& request);
Binary binary_in(std::string_view bytes, const std::string& path);

// Empty for a filter.
std::string read_input(const ProducerRequest& request);

bool is_c(const std::string& path);

// From assembly or bytecode.
Program program_from(const SourceText& source, const ProducerRequest& request,
                     const std::vector<Policy>& policies,
                     const std::vector<Signature>& other_hosts = {});
SourceText source_in(std::string_view bytes, const std::string& path);

// `read` gets the texts as they are read, so that a refusal can show them.
c::Compiled certify_input(const ProducerRequest& request, std::string_view bytes,
                          std::vector<SourceText>& read);

}  // namespace fpcc::cli

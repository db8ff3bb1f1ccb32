// Code is translated only here and in PacketFilter, and only once the loader has accepted it.
#include "consumer/sandbox/executable.hpp"

#include <vector>

#include "consumer/boundary/boundary.hpp"
#include "consumer/reader/binary.hpp"

namespace fpcc {
namespace {

VerifiedModule verify(std::string_view binary, const Policy& policy, const LoadOptions& options) {
  try {
    if (options.loader != nullptr) return options.loader->load(binary, policy, options.lemmas);
    return Loader().load(binary, policy, options.lemmas);
  } catch (const Error& error) {
    if (error.failure != Failure::rejected) throw;
    // Such a module has no proof of the theorem. Its note only words the refusal.
    const Binary contents = read_binary(binary);
    const auto open = contents.module.notes.find("open imports");
    if (open == contents.module.notes.end()) throw;
    throw Error(Failure::rejected,
                "it has open imports, which `fpcc link` must resolve: " + open->second);
  }
}

std::shared_ptr<const Translation> translate(const VerifiedModule& verified) {
  std::vector<CodeSegment> code;
  for (const Segment& segment : verified.module().segments)
    if (segment.region == Region::code) code.push_back({segment.base, segment.words});
  std::vector<Word> entries;
  for (const Entry& entry : verified.module().entries) entries.push_back(entry.address);
  return std::make_shared<const Translation>(code, entries);
}

}  // namespace

Executable::Executable(std::string_view binary, const Policy& policy, const LoadOptions& options)
    : verified_(std::make_shared<const VerifiedModule>(verify(binary, policy, options))),
      binary_hash_(hash(binary)) {
  if (options.engine == Engine::jit && !grants_anywhere(policy))
    translation_ = translate(*verified_);
}

}  // namespace fpcc

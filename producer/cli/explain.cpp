// `fpcc explain`: the outline of a binary or a source, as text or as a page.
#include "consumer/cli/output.hpp"
#include "producer/cli/inputs.hpp"
#include "producer/report/outline_text.hpp"

namespace fpcc::cli {

void run_explain(const ProducerRequest& request) {
  const Binary binary = binary_in(read_input(request), request.input);
  const std::vector<Outline> outlines = report::outlines_of(binary.module);
  if (outlines.empty())
    throw Error(
        Failure::unusable,
        request.input + " has no proof outline: `fpcc certify` adds one unless given --no-outline");
  print(report::outline_text(binary.module, outlines));
}

}  // namespace fpcc::cli

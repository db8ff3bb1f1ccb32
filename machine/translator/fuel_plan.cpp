// Computes the fuel that each site needs, and chooses credits so that few paths need adjusting.
#include "machine/translator/fuel_plan.hpp"

#include <algorithm>

namespace fpcc::translator {
namespace {

// Every edge that does not end in a test leads forward, so one backward pass is enough.
void measure_paths(const std::vector<Site>& sites, std::vector<SiteFuel>& plan) {
  const auto untested = [&](std::size_t next) {
    return sites[next].is_backward_target ? 0 : plan[next].needed;
  };
  for (std::size_t index = sites.size(); index-- > 0;) {
    const Site& site = sites[index];
    plan[index].needed = 1 + std::max(site.falls_through ? untested(index + 1) : 0,
                                      site.target ? untested(*site.target) : 0);
  }
}

// The first jump to a site settles the credit there, as adjusting on the path that falls into it
// takes no extra jump. In a loop, that is left to the paths inside it.
void choose_credits(const std::vector<Site>& sites, std::vector<SiteFuel>& plan) {
  std::vector<bool> is_settled(sites.size());
  for (std::size_t index = 0; index < sites.size(); ++index) {
    const Site& site = sites[index];
    SiteFuel& fuel = plan[index];
    if (!is_settled[index]) {
      const bool is_fallen_into = index > 0 && sites[index - 1].falls_through;
      fuel.arrival = is_fallen_into ? plan[index - 1].departure : fuel.needed;
    }
    fuel.credit = site.is_backward_target ? fuel.needed : fuel.arrival;
    fuel.departure = fuel.credit - 1;
    if (!site.target) continue;

    const std::size_t target = *site.target;
    const bool enters_loop =
        sites[target].is_backward_target || sites[target].loop_depth > site.loop_depth;
    if (target > index && enters_loop) continue;
    if (!is_settled[target]) {
      is_settled[target] = true;
      plan[target].arrival = fuel.departure;
    } else if (sites[target].loop_depth >= site.loop_depth) {
      // A way out of a loop is adjusted out of line instead, to keep the loop itself short.
      fuel.departure = plan[target].arrival;
    }
  }
}

}  // namespace

std::vector<SiteFuel> plan_fuel(const Listing& listing) {
  std::vector<SiteFuel> plan(listing.sites.size());
  measure_paths(listing.sites, plan);
  choose_credits(listing.sites, plan);
  return plan;
}

}  // namespace fpcc::translator

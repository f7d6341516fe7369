/* A network's weak points: each model is a set of failed routers that cuts off a working site.
   l2asp solve examples/network.l --show failed
   l2asp solve examples/network.l --show failed -c most_failures=2 */

const most_failures = 1.

type site = {head_office, factory, depot}.
type router = {north, south, east, west}.
type node = site + router.

cable(head_office, north).
cable(head_office, south).
cable(north, east).
cable(south, east).
cable(south, west).
cable(east, factory).
cable(west, factory).
cable(east, depot).

linked(node A, node B) if cable(A, B) or cable(B, A).

maybe failed(router R).
|{failed(router R)}| <= most_failures.

// Only routers and the head office pass traffic on.
reached(head_office).
reached(node B) if linked(head_office, B).
reached(node B) if reached(router A) and not failed(A) and linked(A, B).

cut_off(site S) if not reached(S).

// Keep only the failures that matter.
require cut_off(some site).

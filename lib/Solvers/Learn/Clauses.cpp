//===- Clauses.cpp - Clauses of bounds, with watched literals -------------===//

#include "Solvers/Learn/Clauses.h"

#include <bit>

using namespace llvm;
using namespace takt;
using namespace takt::learn;

void Clauses::watch(Lit lit, Lit blocker, uint32_t clause) {
  // Up to 64 buckets for a view, however wide its domain is.
  constexpr int bucketBits = 6;
  Lit trigger = ~lit;
  Watchers &list = watchers[trigger.view];
  if (list.buckets.empty()) {
    list.origin = trail.rootLower(trigger.view) + 1;
    Time last = -trail.rootLower(lit.view);
    list.shift = std::max<int>(
        0, int(std::bit_width(uint64_t(last - list.origin))) - bucketBits);
  }
  if (list.bucketOf(trigger.bound) >= list.buckets.size())
    list.buckets.resize(list.bucketOf(trigger.bound) + 1);
  list.buckets[list.bucketOf(trigger.bound)].push_back(
      {trigger.bound, blocker.bound, blocker.view, clause});
}

Reason Clauses::add(ArrayRef<Lit> lits, uint32_t glue) {
  watchers.resize(trail.numViews());
  uint32_t index = headers.size();
  headers.push_back(
      {uint32_t(pool.size()), uint32_t(lits.size()), glue, ++clock});
  append_range(pool, lits);
  learned += glue > 0;
  watch(lits[0], lits[1], index);
  watch(lits[1], lits[0], index);
  return {Reason::Clause, index};
}

/// An unwatched literal that is not false, or the end. The search goes on where
/// it last stopped (Gent).
inline Lit *Clauses::findOpen(Header &header, int64_t &work) {
  MutableArrayRef<Lit> lits = literals(header);
  auto isOpen = [&](Lit lit) { return !trail.isFalse(lit); };
  Lit *resume = lits.begin() + header.searched;
  Lit *open = std::find_if(resume, lits.end(), isOpen);
  work += open - resume;
  if (open == lits.end()) {
    open = std::find_if(lits.begin() + 2, resume, isOpen);
    work += open - lits.begin();
    if (open == resume)
      return lits.end();
  }
  header.searched = open - lits.begin();
  return open;
}

bool Clauses::propagateBucket(std::vector<Watch> &bucket, const Event &event,
                              int64_t &work) {
  bool consistent = true;
  auto kept = bucket.begin();
  // Only thresholds that this very event has passed are of interest.
  auto step = uint64_t(event.bound - event.previousBound);
  work += int64_t(bucket.size());
  for (Watch entry : bucket) {
    if (uint64_t(event.bound - entry.threshold) >= step ||
        trail.isTrue({entry.blockerBound, entry.blockerView}) || !consistent) {
      *kept++ = entry;
      continue;
    }
    MutableArrayRef<Lit> lits = literals(headers[entry.clause]);
    if (lits[0].view == negated(event.view))
      std::swap(lits[0], lits[1]);
    work += 8;
    if (!trail.isTrue(lits[0])) {
      Lit *open = findOpen(headers[entry.clause], work);
      if (open != lits.end() && trail.isTrue(*open)) {
        *kept++ = {entry.threshold, open->bound, open->view, entry.clause};
        continue;
      }
      if (open != lits.end()) {
        std::swap(lits[1], *open);
        watch(lits[1], lits[0], entry.clause);
        continue;
      }
      consistent = trail.raise(lits[0], {Reason::Clause, entry.clause});
    }
    *kept++ = {entry.threshold, lits[0].bound, lits[0].view, entry.clause};
  }
  bucket.erase(kept, bucket.end());
  return consistent;
}

bool Clauses::propagate(const Event &event, int64_t &work) {
  if (event.view >= watchers.size() || watchers[event.view].buckets.empty())
    return true;
  Watchers &list = watchers[event.view];
  for (size_t
           bucket = list.bucketOf(event.previousBound + 1),
           last = std::min(list.bucketOf(event.bound), list.buckets.size() - 1);
       bucket <= last; ++bucket)
    if (!propagateBucket(list.buckets[bucket], event, work))
      return false;
  return true;
}

void Clauses::reduce() {
  // Clauses over two decision levels are the most useful (Audemard and Simon).
  constexpr uint32_t keptGlue = 2;
  // Added to each age, so that among recent clauses the levels decide.
  constexpr uint64_t baseAge = 1000;
  // Lower is better: few levels, and used not long ago.
  auto cost = [&](const Header &header) {
    return header.glue <= keptGlue
               ? 0
               : uint64_t(header.glue) * (clock - header.lastUse + baseAge);
  };
  std::vector<uint64_t> costs;
  for (const Header &header : headers)
    if (header.glue)
      costs.push_back(cost(header));
  auto median = costs.begin() + std::ssize(costs) / 2;
  std::nth_element(costs.begin(), median, costs.end());
  uint64_t dearest = costs.empty() ? 0 : *median;

  std::vector<Header> old = std::exchange(headers, {});
  std::vector<Lit> oldPool = std::exchange(pool, {});
  for (Watchers &list : watchers)
    list.buckets.clear();
  learned = 0;
  uint32_t now = clock;
  SmallVector<Lit> open;
  for (const Header &header : old) {
    ArrayRef<Lit> lits = ArrayRef(oldPool).slice(header.begin, header.size);
    if (cost(header) > dearest ||
        any_of(lits, [&](Lit lit) { return trail.isTrue(lit); }))
      continue;
    open.clear();
    copy_if(lits, std::back_inserter(open),
            [&](Lit lit) { return !trail.isFalse(lit); });
    add(open, header.glue);
    headers.back().lastUse = header.lastUse;
    clock = now;
  }
}

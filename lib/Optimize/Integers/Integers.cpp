//===- Integers.cpp - Makes integer arithmetic cheaper --------------------===//

#include "Optimize/Integers/Integers.h"

#include "Optimize/Rewrites/Rewrites.h"

using namespace mlir;
using namespace takt;

ArrayRef<NamedRewrite> takt::integerRewrites() {
  using Job = const RewriteJob &;
  static constexpr NamedRewrite rewrites[] = {
      {"balance",
       [](Job job) {
         if (balanceChains(job.function, job.target))
           eraseDeadCode(job.function);
       }},
      {"flatten-xors",
       [](Job job) {
         if (flattenXors(job.function, job.target))
           eraseDeadCode(job.function);
       }},
      {"narrow", [](Job job) { narrowIntegers(job.function, job.target); }},
      {"products",
       [](Job job) { replaceProducts(job.function, job.target, manyShifts); }},
      {"quotients",
       [](Job job) { replaceQuotients(job.function, job.target); }}};
  return rewrites;
}

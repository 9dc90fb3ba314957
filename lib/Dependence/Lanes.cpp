//===- Lanes.cpp - Groups of accesses that never meet ---------------------===//

#include "Dependence/Lanes.h"

#include "Dependence/Subscripts.h"
#include "Dialect/OpKinds.h"
#include "Model/Arithmetic.h"

#include <map>
#include <numeric>

using namespace mlir;
using namespace takt;

/// Whether all index one memref, and meet only at equal subscripts.
static bool indexOneMemRef(ArrayRef<Operation *> accesses, Operation *scope,
                           const Memories &memories) {
  if (!llvm::all_of(accesses, isLoadOrStore))
    return false;
  Value memref = accessedMemRef(accesses.front());
  return !scope->isAncestor(memref.getParentBlock()->getParentOp()) &&
         !memories.mayFold(memref) &&
         llvm::all_of(accesses, [&](Operation *access) {
           return accessedMemRef(access) == memref;
         });
}

std::vector<SmallVector<unsigned>>
takt::findLanes(ArrayRef<Operation *> accesses, Operation *scope,
                const Memories &memories) {
  // So few pairs are tested sooner than sorted.
  constexpr size_t few = 8;
  if (accesses.size() <= few || !indexOneMemRef(accesses, scope, memories))
    return {llvm::to_vector(llvm::seq<unsigned>(accesses.size()))};

  Subscripts subscripts(nullptr);
  std::vector<Address> addresses;
  for (Operation *access : accesses)
    addresses.push_back(subscripts.subscriptsOf(access, /*behindViews=*/false));
  // Of each subscript; 0 if it is a constant in all accesses.
  SmallVector<int64_t> strides(addresses.front().subscripts.size());
  for (const Address &address : addresses)
    for (auto [stride, form] : llvm::zip_equal(strides, address.subscripts)) {
      if (form.wraps)
        stride = std::gcd(stride, int64_t(1) << 32);
      for (int64_t coefficient : llvm::make_second_range(form.terms))
        stride = std::gcd(stride, coefficient);
    }

  std::map<SmallVector<int64_t>, size_t> laneOf;
  std::vector<SmallVector<unsigned>> lanes;
  for (auto [position, address] : llvm::enumerate(addresses)) {
    SmallVector<int64_t> remainders;
    for (auto [stride, form] : llvm::zip_equal(strides, address.subscripts))
      remainders.push_back(stride ? residue(form.constant, stride)
                                  : form.constant);
    auto [entry, isNew] = laneOf.try_emplace(remainders, lanes.size());
    if (isNew)
      lanes.emplace_back();
    lanes[entry->second].push_back(position);
  }
  return lanes;
}

//===- Isl.cpp - Owning handles for the integer set library ---------------===//

#include "Dependence/Isl.h"

#include <isl/ilp.h>
#include <isl/options.h>

using namespace takt;

IslContext::IslContext() : context(isl_ctx_alloc()) {
  isl_options_set_on_error(context, ISL_ON_ERROR_CONTINUE);
}

IslContext::~IslContext() { isl_ctx_free(context); }

void IslContext::allow(uint64_t steps) {
  isl_ctx_reset_error(context);
  isl_ctx_reset_operations(context);
  isl_ctx_set_max_operations(context, steps);
}

/// Any allocation counts as a step, and fails if none is left. An answer that
/// isl gave while it ran out is not trusted.
static bool hasStepsLeft(isl_ctx *context) {
  return bool(IslValue(isl_val_zero(context)));
}

bool IslContext::ranOut() const { return !hasStepsLeft(context); }

bool takt::isProvedEmpty(const IslSet &set) {
  return isl_set_is_empty(set.get()) == isl_bool_true &&
         hasStepsLeft(isl_set_get_ctx(set.get()));
}

bool takt::isProvedEmpty(const IslMap &map) {
  return isl_map_is_empty(map.get()) == isl_bool_true &&
         hasStepsLeft(isl_map_get_ctx(map.get()));
}

int64_t takt::countQuotients(const IslMap &map) {
  int64_t count = 0;
  isl_map_foreach_basic_map(
      map.get(),
      [](isl_basic_map *piece, void *sum) {
        *static_cast<int64_t *>(sum) += isl_basic_map_dim(piece, isl_dim_div);
        isl_basic_map_free(piece);
        return isl_stat_ok;
      },
      &count);
  return count;
}

IslFunction takt::constantOn(const IslSpace &space, int64_t value) {
  if (!space)
    return nullptr;
  return isl_pw_aff_from_aff(isl_aff_val_on_domain_space(
      space.copy(),
      isl_val_int_from_si(isl_space_get_ctx(space.get()), value)));
}

IslFunction takt::coordinateOn(const IslSpace &space, unsigned position) {
  if (!space)
    return nullptr;
  return isl_pw_aff_var_on_domain(isl_local_space_from_space(space.copy()),
                                  isl_dim_set, position);
}

IslFunction takt::operator+(IslFunction lhs, IslFunction rhs) {
  return lhs && rhs ? isl_pw_aff_add(lhs.take(), rhs.take()) : nullptr;
}

IslFunction takt::operator-(IslFunction lhs, IslFunction rhs) {
  return lhs && rhs ? isl_pw_aff_sub(lhs.take(), rhs.take()) : nullptr;
}

IslFunction takt::operator*(IslFunction lhs, int64_t factor) {
  if (!lhs)
    return nullptr;
  isl_val *value = isl_val_int_from_si(isl_pw_aff_get_ctx(lhs.get()), factor);
  return isl_pw_aff_scale_val(lhs.take(), value);
}

IslSet takt::operator&(IslSet lhs, IslSet rhs) {
  return lhs && rhs ? isl_set_intersect(lhs.take(), rhs.take()) : nullptr;
}

IslSet takt::operator<=(IslFunction lhs, IslFunction rhs) {
  return lhs && rhs ? isl_pw_aff_le_set(lhs.take(), rhs.take()) : nullptr;
}

std::optional<int64_t> takt::toInteger(const IslValue &value) {
  constexpr int64_t largest = int64_t(1) << 62;
  if (isl_val_is_int(value.get()) != isl_bool_true ||
      isl_val_cmp_si(value.get(), largest) > 0 ||
      isl_val_cmp_si(value.get(), -largest) < 0)
    return std::nullopt;
  return isl_val_get_num_si(value.get());
}

std::optional<int64_t> takt::leastOn(const IslSet &set,
                                     const IslFunction &function) {
  if (!set || !function)
    return std::nullopt;
  isl_ctx *context = isl_set_get_ctx(set.get());
  IslSet values =
      isl_set_apply(set.copy(), isl_map_from_pw_aff(function.copy()));
  if (!values)
    return std::nullopt;
  IslValue least = isl_set_dim_min_val(values.take(), 0);
  return hasStepsLeft(context) ? toInteger(least) : std::nullopt;
}

std::optional<int64_t> takt::mostOn(const IslSet &set,
                                    const IslFunction &function) {
  std::optional<int64_t> negated = leastOn(set, function * -1);
  return negated ? std::optional(-*negated) : std::nullopt;
}
